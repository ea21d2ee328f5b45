"""A model as the simplex method sees it, scaled by powers of 2, which change no digit:

    minimise c'x   subject to   [A  -I] x = 0,   lower <= x <= upper

The variables are the model's columns and then its rows' activities.
"""

from __future__ import annotations

import math
from typing import NamedTuple, cast

import numpy as np

from ..arrays import Mask, Vector
from ..linalg.sparse._scaling import near_bounds
from ..linalg.sparse.matrix_scaling import MatrixScaling
from ..model import REMOTE_BOUND, ContinuousModel

# The tolerances are absolute, so each block's typical cost and bound are brought into this range.
TYPICAL = (1.0, 2.0**10)


class Guess(NamedTuple):
    """A point in the model's own units and sense."""

    x: Vector
    duals: Vector
    basic: Mask | None = None
    """For each column and then each row, if the point is a vertex."""


class BoundedForm:
    def __init__(self, model: ContinuousModel, scaling: MatrixScaling | None = None) -> None:
        self.model, self.scaling = model, scaling or MatrixScaling(model.A)
        self.A, units = self.scaling.with_logicals
        cost = np.concatenate([model.sign * model.c, np.zeros(len(model.row_lower))]) * units
        bounds = np.concatenate([model.lower, model.row_lower, model.upper, model.row_upper])
        bounds = bounds.reshape(2, -1)
        self.is_remote: Mask = np.abs(bounds) >= REMOTE_BOUND
        """For the lower bounds, and for the upper."""
        self.blocks = blocks = self.scaling.blocks
        cost_unit = _unit(blocks.typical(cost))[blocks.labels]
        bound_unit = _unit(blocks.typical(near_bounds(model, units, REMOTE_BOUND)))
        self.value_units = blocks.times(bound_unit, units)
        bounds /= self.value_units
        self.cost, self.lower, self.upper = cost / cost_unit, bounds[0], bounds[1]
        self.price_units: Vector = model.sign * cost_unit / units

    def scale(self, guess: Guess) -> tuple[Vector, Vector]:
        """The values and reduced costs."""
        model, x, y = self.model, guess.x, guess.duals
        activities = cast("Vector", model.A @ x)
        values, prices = np.append(x, activities), np.append(model.c - y @ model.A, y)
        return values / self.value_units, prices / self.price_units

    def columns(self, x: Vector) -> Vector:
        n = len(self.model.c)
        return x[:n] * self.value_units[:n]

    def duals(self, y: Vector) -> Vector:
        return y * self.price_units[len(self.model.c) :]

    def objective(self, x: Vector) -> float:
        return float(self.model.c @ self.columns(x)) + self.model.constant


def typical(values: Vector) -> float:
    """The geometric mean of the sizes that are not 0; 1 if there is none."""
    sizes = np.abs(values[values != 0])
    return math.exp(np.log(sizes).mean()) if len(sizes) else 1.0


def _unit(sizes: Vector) -> Vector:
    powers = np.rint(np.log2(sizes / np.minimum(np.maximum(sizes, TYPICAL[0]), TYPICAL[1])))
    return np.where(np.isnan(powers), 1.0, np.exp2(powers))
