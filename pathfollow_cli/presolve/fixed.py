"""The one reduction that is made under a quadratic objective. A fixed column has no interior."""

from collections.abc import Callable

import numpy as np

from ..arrays import Vector
from ..linalg.sparse._products import product, slope
from ..linalg.sparse.compressed import submatrix
from ..model import ContinuousModel

Restore = Callable[[Vector, Vector], tuple[Vector, Vector]]


def without_fixed_columns(model: ContinuousModel) -> tuple[ContinuousModel, Restore]:
    """The reduced model, and the postsolve of its x and duals."""
    if model.Q is None or (free := model.lower < model.upper).all():
        return model, lambda x, duals: (x, duals)
    fixed = np.where(free, 0, model.lower)
    shift, c = product(model.A, fixed), slope(model.c, model.Q, fixed)
    A, Q = submatrix(model.A, np.ones(len(shift), np.bool_), free), submatrix(model.Q, free, free)
    bounds = model.row_lower - shift, model.row_upper - shift, model.lower[free], model.upper[free]
    constant = model.constant + float((model.c + c) @ fixed) / 2

    def restore(x: Vector, duals: Vector) -> tuple[Vector, Vector]:
        (whole := fixed.copy())[free] = x
        return whole, duals

    return ContinuousModel(c[free], A, *bounds, constant, model.maximize, Q), restore
