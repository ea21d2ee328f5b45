"""Whether a point is the vertex of a basis, for each column and then each row."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction

import numpy as np

from ..arrays import Mask, Vector, Words, where
from ..linalg.lu._factors import BasisFactors
from ..linalg.rational.lu import RationalLU
from ..linalg.rational.vectors import BudgetExceededError, WorkBudget, as_written, sparse_columns
from ..linalg.sparse._scaled_matrix import ScaledMatrix
from ..linalg.sparse.blocks import Blocks
from ..linalg.sparse.matrix_scaling import MatrixScaling
from ..model import ContinuousModel
from ..solution import STATUS_WORDS, Basis, Residuals, Solution, Status
from ._vertex import Vertex
from .checks import restated_limit
from .optimality import Evaluator

# A sum below this share of its terms is stated as the 0, or the bound, that it rounds.
RESTATED_ROUNDING = 1e-15
# A sum may be this far from what the basis says of it, beside its terms, whatever the tolerance.
MOST_RESTATED = 1e-9
# A basic column depends on the others if no more than this share of it is left for a pivot.
DEPENDENT = 1e-14
# The counted nanoseconds in which rational arithmetic may show that it does not.
RATIONAL_BUDGET = 2e10
_WORDS = np.array(STATUS_WORDS)
_OPTIMUM = vars(Solution(Status.OPTIMAL))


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
    factors = BasisFactors(ScaledMatrix(model.A, MatrixScaling(model.A).scales[0]))
    dependent = basic.copy()
    dependent[factors.independent_columns(where(basic), DEPENDENT)] = False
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


def as_solution(
    model: ContinuousModel, vertex: Vertex, basic: Mask, residuals: Residuals, tol: float
) -> Solution | None:
    """The point with its basis and the exact numbers that this implies, if they are its own."""
    statuses = vertex.restate(basic, RESTATED_ROUNDING, min(restated_limit(tol), MOST_RESTATED))
    if statuses is None:
        return None
    words, n, table = _WORDS.take(statuses), len(model.c), vertex.table[:3].copy()
    basis, solution = object.__new__(Basis), object.__new__(Solution)  # This saves their checks.
    vars(basis).update(columns=words[:n], rows=words[n:])
    vars(solution).update(
        _OPTIMUM,
        objective=vertex.objective + model.constant + 0.0,
        x=table[0, :n],
        activities=table[1, n:],
        duals=table[0, n:],
        reduced_costs=table[2, :n],
        residuals=residuals,
        basis=basis,
    )
    return solution
