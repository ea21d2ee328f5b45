"""The reductions for a quadratic objective: those that argue from the constraints alone.

A row with one entry becomes a bound; fixed columns go, and so do rows that say nothing.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Mask, Vector
from ..linalg._products import product, slope, transposed_product
from ..linalg.compressed import submatrix
from ..model import INFINITE_BOUND, Model
from .singletons import Singletons

# A round that leaves more than this share of the rows and columns is the last, as is this one.
SHRINKAGE, ROUNDS = 0.95, 5


@dataclass(frozen=True, eq=False)
class Trimmed:
    """One round of reductions, after any `earlier` ones."""

    model: Model
    earlier: Trimmed | None
    _original: Model
    _singletons: Singletons
    _columns: Mask
    _fixed_values: Vector

    def restore(self, x: Vector, y: Vector) -> tuple[Vector, Vector]:
        model, rows = self._original, self._singletons.rows
        full_x, full_y = self._fixed_values.copy(), np.zeros(len(rows))
        full_x[self._columns], full_y[rows] = x, y
        if len(y) < len(rows):
            prices = slope(model.c, model.Q, full_x) - transposed_product(model.A, full_y)
            self._singletons.price(prices, full_y)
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
    A, singletons = model.A, Singletons(model, INFINITE_BOUND)
    rows, lower, upper = singletons.rows, singletons.lower, singletons.upper
    columns = lower < upper
    left = np.count_nonzero(rows) + np.count_nonzero(columns)
    if left == sum(A.shape) or not singletons.is_sound:
        return None
    x = np.where(columns, 0, lower)
    shift = product(A, x)
    pull = np.zeros_like(x) if model.Q is None else transposed_product(model.Q, x)
    reduced = model._with_numbers(
        (model.c + pull)[columns],
        submatrix(A, rows, columns),
        (model.row_lower - shift)[rows],
        (model.row_upper - shift)[rows],
        lower[columns],
        upper[columns],
        constant=model.constant + float((model.c + pull / 2) @ x),
        Q=None if model.Q is None else submatrix(model.Q, columns, columns),
    )
    return Trimmed(reduced, earlier, model, singletons, columns, x)
