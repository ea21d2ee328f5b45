"""The problem that the default method works on: a scaled model, its bounds kept as they are.

    minimise c'x + x'Qx/2   subject to   A x = b,   E x - s = h,   s >= 0
    maximise b'y + h'z - x'Qx/2   subject to   A'y + E'z = c + Qx,   z >= 0

An inequality row gains a column, equal to its activity, that carries its bounds. E has one row,
a *side*, for each finite bound: +1 for a lower bound and -1 for an upper. No column is shifted to
its bound, so a bound of 1e15 costs x no digits.
"""

from __future__ import annotations

import numpy as np

from ...arrays import Vector, where
from ...events import Iterate
from ...linalg.sparse import _products
from ...linalg.sparse.scaling import scaled_by_powers_of_two, scaled_hessian, with_unit_columns
from ...model import ContinuousModel
from ..point import Point
from ._sides import columns_of, sides_of, unscaled


class ScaledProblem:
    def __init__(self, model: ContinuousModel) -> None:
        self.model = model
        values, row_scale, column_scale = scaled_by_powers_of_two(model.A, model.Q)
        self.A = with_unit_columns(model.A, values, where(model.row_lower != model.row_upper), -1.0)
        self.row_scale = row_scale
        columns, self.b = columns_of(model, row_scale, column_scale, self.A.shape[1])
        self.column_scale, self.c, self.lower, self.upper = columns
        self.side_column, self.side_sign, self.h = sides_of(self.lower, self.upper)
        self.Q = None
        if model.Q is not None:
            self.Q = scaled_hessian(model.Q, column_scale, model.sign, len(self.c))

    def slope(self, x: Vector) -> Vector:
        return _products.slope(self.c, self.Q, x)

    def unscale(self, point: Point) -> tuple[Vector, Vector]:
        """The model's x, within its bounds, and its duals."""
        return unscaled(self.model, point.fetched(), self.row_scale, self.column_scale)

    def iterate(self, point: Point) -> Iterate:
        model = self.model
        x, y = self.unscale(point)
        activities = model.A @ x
        w = np.minimum(model.row_upper - activities, activities - model.row_lower)
        return Iterate(x, w, y, _products.slope(model.c, model.Q, x) - y @ model.A)
