"""Whether a local optimum is the global one, when Q is not quite convex.

For a value v between bounds l and u, the term w (v - l)(v - u) / 2 is never positive, and it adds
curvature. So enough such terms give a convex *underestimator* of the objective, whose optimum
bounds the true one (Maranas and Floudas, 1994).
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..arrays import Offsets, Vector, largest
from ..linalg.sparse._products import product
from ..linalg.sparse.compressed import diagonal_matrix
from ..model import Model
from ..solution import Solution, Status
from .convexity import COMPUTED, WRITTEN, Definiteness
from .optimality import Evaluator

# Negative curvature may gain this share of the objective's size.
MOST_GAIN = 1e-5
# An objective near 0 takes its size from this multiple of its terms, but never more than 1.
TERMS_MULTIPLE = 10
PROPAGATION_ROUNDS = 10


def relies_on_curvature(model: Model, shifts: Vector, x: Vector) -> bool:
    """Whether x may owe much of its objective to negative curvature. The shifts overstate that by
    an order of magnitude, since they are for the worst direction.
    """
    return bool(np.abs(shifts) @ x**2 / 2 > 10 * _allowed_gain(model, x))


def _allowed_gain(model: Model, x: Vector) -> float:
    assert model.Q is not None
    objective = (model.c + product(model.Q, x) / 2) @ x + model.constant
    terms = np.abs(model.c) @ np.abs(x) + (np.sqrt(np.abs(model.Q.diagonal())) @ np.abs(x)) ** 2
    return MOST_GAIN * float(max(abs(objective), min(TERMS_MULTIPLE * terms, 1)))


def is_nearly_global(
    model: Model, shifts: Vector, x: Vector, duals: Vector, solve: Callable[[Model], Solution]
) -> bool:
    """Whether negative curvature gains no more than is allowed, at this KKT point or elsewhere."""
    if relies_on_curvature(model, shifts, x):
        return False
    lower, upper = implied_bounds(model)
    if _is_held_by_multipliers(model, x, duals, upper - lower):
        return True
    if not (underestimator := _underestimator(model, lower, upper)):
        return False
    bound, objective = solve(underestimator), Evaluator(model).assess(x, duals).objective
    if bound.status is not Status.OPTIMAL or bound.objective is None:
        return False
    return model.sign * (objective - bound.objective) <= _allowed_gain(model, x)


def _is_held_by_multipliers(model: Model, x: Vector, duals: Vector, widths: Vector) -> bool:
    """With a term for each active bound, x is still a KKT point as long as w (u - l) / 2 is within
    that bound's multiplier. If those terms make Q convex, no point is better at all.
    """
    assert model.Q is not None
    A, squares, n = model.A.tocsr(), np.abs(model.Q.diagonal()), len(x)
    row_widths = np.minimum(model.row_upper - model.row_lower, product(abs(model.A), widths))
    prices = Evaluator(model).prices(x, duals)[0]
    weights = np.nan_to_num(2 * np.abs(prices) / np.append(widths, row_widths), nan=np.inf)
    # No weight need outweigh Q, and a long row would fill it.
    weights[:n] = np.minimum(weights[:n], squares)
    inverse = 1 / np.where(squares > 0, squares, np.inf)
    most = np.nan_to_num(1 / product(model.A * model.A, inverse), posinf=0)
    weights[n:] = np.minimum(weights[n:], most) * (np.diff(A.indptr) <= np.sqrt(model.Q.nnz))
    added = diagonal_matrix(weights[:n]) + A.T @ diagonal_matrix(weights[n:]) @ A
    Q = replace(model, Q=model.Q + model.sign * added).Q
    return Q is not None and Definiteness(Q, model.sign).flaw is None


def _underestimator(model: Model, lower: Vector, upper: Vector) -> Model | None:
    """A term on a column of width r costs up to w r² / 8, so the narrow columns take most."""
    assert model.Q is not None
    test, squares = Definiteness(model.Q, model.sign), model.Q.diagonal()
    spans = ((upper - lower) ** 2 * np.abs(squares))[test.coupled].clip(np.finfo(float).eps ** 2)
    if test.flaw_with(most := WRITTEN * np.isfinite(spans)) is not None:
        return None
    high = WRITTEN * largest(spans[most > 0])
    t = test.least(lambda t: np.minimum(t / spans, most), COMPUTED * spans.min(), high)
    w = np.zeros(len(squares))
    w[test.coupled] = np.minimum(t / spans, most) * squares[test.coupled]
    lower, upper = np.where(w != 0, [lower, upper], 0)
    c, constant = model.c - w * (lower + upper) / 2, model.constant + w @ (lower * upper) / 2
    return replace(model, c=c, Q=model.Q + diagonal_matrix(w), constant=constant)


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
