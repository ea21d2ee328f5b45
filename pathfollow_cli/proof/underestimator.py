"""How much better than a local optimum a point can be, when Q is not quite convex.

Between bounds l and u the term w (x - l)(x - u) / 2 is never positive, and it adds w to the
diagonal of Q. So enough such terms give a convex objective that lies below the true one, and whose
optimum bounds the true optimum (Maranas and Floudas, 1994).
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Offsets, Vector
from ..linalg.sparse.compressed import diagonal_matrix
from ..model import Model
from ..solution import Solution, Status

# An optimum stands if no point can beat it by more than this share of the objective's size.
MOST_GAIN = 1e-5
PROPAGATION_ROUNDS = 10


def underestimator(model: Model, shifts: Vector, lower: Vector, upper: Vector) -> Model:
    """Every feasible x must be within these bounds, which are finite wherever there is a shift."""
    assert model.Q is not None
    lower, upper = np.where(shifts != 0, [lower, upper], 0)
    return replace(
        model,
        c=model.c - shifts * (lower + upper) / 2,
        Q=model.Q + diagonal_matrix(shifts),
        constant=model.constant + float(shifts @ (lower * upper)) / 2,
    )


def is_nearly_global(model: Model, x: Vector, objective: float, bound: Solution) -> bool:
    """Whether `bound`, the underestimator's solution, shows that no point is much better than x.

    An objective near 0 takes its size from its terms, but never counts as more than 1 for that.
    """
    assert model.Q is not None
    if bound.status is not Status.OPTIMAL or bound.objective is None:
        return False
    terms = np.abs(model.c) @ np.abs(x) + (np.sqrt(np.abs(model.Q.diagonal())) @ np.abs(x)) ** 2
    size = max(abs(objective), min(float(terms), 1))
    return model.sign * (objective - bound.objective) <= MOST_GAIN * size


def implied_bounds(model: Model) -> tuple[Vector, Vector]:
    """The columns' bounds, tightened by what each row allows given the other columns' bounds."""
    A, lower, upper = model.A.tocoo(), model.lower.copy(), model.upper.copy()
    rows, columns, entries = A.row.astype(np.int64), A.col, A.data
    for _ in range(PROPAGATION_ROUNDS):
        least, most = np.sort([entries * lower[columns], entries * upper[columns]], axis=0)
        floor = (model.row_lower[rows] - _rest_of_row(most, rows)) / entries
        ceiling = (model.row_upper[rows] + _rest_of_row(-least, rows)) / entries
        np.fmax.at(lower, columns, np.where(entries > 0, floor, ceiling))
        np.fmin.at(upper, columns, np.where(entries > 0, ceiling, floor))
    return np.minimum(lower, upper), np.maximum(lower, upper)


def _rest_of_row(terms: Vector, rows: Offsets) -> Vector:
    """For each term, an upper bound on the sum of the others in its row."""
    is_infinite = np.isinf(terms)
    finite = np.where(is_infinite, 0, terms)
    rounding = np.finfo(float).eps * np.bincount(rows) * np.bincount(rows, np.abs(finite))
    rest = (np.bincount(rows, finite) + rounding)[rows] - finite
    return np.where(np.bincount(rows, is_infinite)[rows] > is_infinite, np.inf, rest)
