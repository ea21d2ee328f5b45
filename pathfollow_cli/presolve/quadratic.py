"""The reductions for a quadratic objective: those that argue from the constraints alone.

A row with one entry becomes a bound; fixed columns go, and so do rows that say nothing.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Indices, Mask, Vector, where
from ..linalg._products import multipliers, product, slope
from ..linalg.compressed import submatrix
from ..model import INFINITE_BOUND, Model

# A round that leaves more than this share of the rows and columns is the last, as is this one.
SHRINKAGE, ROUNDS = 0.95, 5


@dataclass(frozen=True, eq=False)
class _Singletons:
    """The rows that gave the columns their bounds on one side."""

    rows: Indices
    columns: Indices
    entries: Vector


@dataclass(frozen=True, eq=False)
class Trimmed:
    """One round of reductions, after any `earlier` ones."""

    model: Model
    earlier: Trimmed | None
    _original: Model
    _rows: Mask
    _columns: Mask
    _fixed_values: Vector
    _sides: tuple[_Singletons, _Singletons]

    def restore(self, x: Vector, y: Vector) -> tuple[Vector, Vector]:
        """A reduced cost that faces a row's bound becomes that row's dual."""
        model = self._original
        full_x, full_y = self._fixed_values.copy(), np.zeros(len(self._rows))
        full_x[self._columns], full_y[self._rows] = x, y
        if any(len(side.rows) for side in self._sides):
            prices = multipliers(model.A, slope(model.c, model.Q, full_x), full_y)[0]
            for way, side in zip((1, -1), self._sides, strict=True):
                price = prices[side.columns]
                full_y[side.rows] += np.where(way * model.sign * price > 0, price / side.entries, 0)
        return self.earlier.restore(full_x, full_y) if self.earlier else (full_x, full_y)


def trim(model: Model) -> Trimmed | None:
    """None if there is nothing to remove."""
    trimmed = None
    for _ in range(ROUNDS):
        if not (further := _round(model, trimmed)):
            break
        trimmed, before, model = further, sum(model.A.shape), further.model
        if sum(model.A.shape) > SHRINKAGE * before:
            break
    return trimmed


def _round(model: Model, earlier: Trimmed | None) -> Trimmed | None:
    """None also if the model seems infeasible, which only a certificate can confirm."""
    A, row_lower, row_upper = model.A, model.row_lower, model.row_upper
    lengths = np.bincount(A.indices, minlength=A.shape[0])
    rows = (lengths > 1) | ((lengths == 0) & ((row_lower > 0) | (row_upper < 0)))
    rows &= np.isfinite(row_lower) | np.isfinite(row_upper)
    if rows.all() and (model.lower < model.upper).all():
        return None
    at = where(lengths[A.indices] == 1)
    i, j, a = A.indices[at], A.indptr.searchsorted(at, "right").astype(np.int32) - 1, A.data[at]
    low, high = np.sort([row_lower[i] / a, row_upper[i] / a], axis=0)
    lower, floors = _tightened(model.lower, _Singletons(i, j, a), low)
    minus_upper, caps = _tightened(-model.upper, _Singletons(i, j, a), -high)
    upper = -minus_upper
    if (lower > upper).any() or (np.maximum(lower, minus_upper) >= INFINITE_BOUND).any():
        return None

    columns = lower < upper
    x = np.where(columns, 0, lower)
    shift, pull = product(A, x), np.zeros_like(x) if model.Q is None else product(model.Q, x)
    reduced = model._with_numbers(
        (model.c + pull)[columns],
        submatrix(A, rows, columns),
        (row_lower - shift)[rows],
        (row_upper - shift)[rows],
        lower[columns],
        upper[columns],
        constant=model.constant + float((model.c + pull / 2) @ x),
        Q=None if model.Q is None else submatrix(model.Q, columns, columns),
    )
    return Trimmed(reduced, earlier, model, rows, columns, x, (floors, caps))


def _tightened(own: Vector, rows: _Singletons, implied: Vector) -> tuple[Vector, _Singletons]:
    """The greatest lower bounds, and one row for each that is not the column's own."""
    bounds = own.copy()
    np.maximum.at(bounds, rows.columns, implied)
    at = where((implied == bounds[rows.columns]) & (implied > own[rows.columns]))
    at = np.concatenate([at[:1], at[1:][rows.columns[at[1:]] > rows.columns[at[:-1]]]])
    return bounds, _Singletons(rows.rows[at], rows.columns[at], rows.entries[at])
