"""Whether a point is the vertex of a basis, for each column and then each row."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction

import numpy as np

from ..arrays import Mask, Vector, Words, where
from ..linalg.lu._factors import independent_columns
from ..linalg.rational.lu import RationalLU
from ..linalg.rational.vectors import BudgetExceededError, WorkBudget, as_written, sparse_columns
from ..linalg.sparse.blocks import Blocks
from ..linalg.sparse.matrix_scaling import MatrixScaling
from ..model import ContinuousModel
from ..solution import STATUS_WORDS, Basis, Solution, amended
from ._vertex import restated
from .checks import restated_limit
from .optimality import Assessment, Evaluator

# A sum below this share of its terms is stated as the 0, or the bound, that it rounds.
RESTATED_ROUNDING = 1e-15
# A sum may be this far from what the basis says of it, beside its terms, whatever the tolerance.
MOST_RESTATED = 1e-9
# A basic column depends on the others if no more than this share of it is left for a pivot.
DEPENDENT = 1e-14
# The counted nanoseconds in which rational arithmetic may show that it does not.
RATIONAL_BUDGET = 2e10
# The dual objective is stated if its terms are below this share of the primal one's.
CANCELLATION = 1e-7
_WORDS = np.array(STATUS_WORDS)


def basis_errors(evaluator: Evaluator, words: Words, x: Vector, duals: Vector) -> Vector:
    """Beside its terms: a basic variable's multiplier, and another's distance from its place."""
    lower, upper = evaluator.lower, evaluator.upper
    values, value_size = evaluator.values(x)
    prices, price_size = evaluator.multipliers(evaluator.model.c, duals)
    is_free = np.isinf(lower) & np.isinf(upper)
    places = np.select([words == "lower", words == "upper", is_free], [lower, upper, 0], np.inf)
    # A value beyond its bound is a violation, and is judged as one elsewhere.
    off_bound = np.abs(np.clip(values, lower, upper) - places) / (1 + value_size)
    return np.where(words == "basic", np.abs(prices) / (1 + price_size), off_bound)


def dependent_variables(model: ContinuousModel, basic: Mask) -> Mask:
    """Those of the basic variables that elimination finds to depend on the others."""
    A, _ = MatrixScaling(model.A).with_logicals
    dependent = basic.copy()
    dependent[independent_columns(A, where(basic), DEPENDENT)[0]] = False
    if dependent.any():
        with suppress(BudgetExceededError):
            _clear_independent(model, basic, dependent)
    return dependent


def _clear_independent(model: ContinuousModel, basic: Mask, dependent: Mask) -> None:
    """Clear the blocks that rational arithmetic finds to be only ill-conditioned."""
    blocks, budget, n = Blocks(model.A), WorkBudget(RATIONAL_BUDGET), len(model.c)
    for columns, rows in blocks.members(blocks.labels[dependent]):
        matrix = sparse_columns(model.A, rows, columns[basic[columns]], as_written, budget)
        matrix += [{i: Fraction(1)} for i in where(basic[n + rows]).tolist()]
        if len(matrix) == len(rows) and not RationalLU(dict(enumerate(matrix)), budget).dependent:
            dependent[columns] = dependent[n + rows] = False


def as_vertex(
    evaluator: Evaluator, solution: Solution, assessment: Assessment, basic: Mask, tol: float
) -> Solution | None:
    """The solution with its basis and the exact numbers that this implies, if they are its own."""
    model, x = evaluator.model, assessment.position.x
    most = min(restated_limit(tol), MOST_RESTATED)
    vertex = restated(evaluator, assessment, basic.view(np.uint8), RESTATED_ROUNDING, most)
    if vertex is None:
        return None
    statuses, values, prices, nearer = vertex
    words, n = _WORDS.take(statuses), len(x)
    # Far out, the rounding of x can swamp c'x. The dual objective has only the bounds that bind.
    objective, binding = solution.objective, prices * nearer
    if np.abs(binding).sum() < CANCELLATION * (np.abs(model.c) @ np.abs(x)):
        objective = float(binding.sum()) + model.constant
    return amended(
        solution,
        objective=objective,
        activities=values[n:],
        reduced_costs=prices[:n],
        basis=Basis(words[:n], words[n:]),
    )
