"""What an error is relative to. The model decides that, and an answer cannot lengthen it.

Scale the matrix so that its entries are near 1. In each independent block, the smaller of the
scaled bounds then give the *unit* of every value, and the smaller of the costs that of every
multiplier. Units change with those that the modeller chose for a row or column, so an error keeps
its measure.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Vector, largest
from ..linalg._products import diagonal
from ..linalg._scaling import near_bounds
from ..linalg.anatomy import Anatomy
from ..model import REMOTE_BOUND, Model
from ._lengths import MOST_UNITS, lengths

# Linear costs below this share of the slopes of Q are zeros that were rounded.
LEAST_SHARE = 1e-12


class Ruler(NamedTuple):
    """For the values, or the multipliers, of each column and then each row."""

    scale: Vector
    """What 1 in the scaled model is in the original."""
    units: Vector
    farthest: float
    """The largest scaled bound, or cost, that is meant to be reached."""

    def yardsticks(self, sizes: Vector, data: Vector) -> Vector:
        """For sums of these sizes, beside these bounds or costs: 1 + size, in ordinary cases."""
        return lengths(self.units, sizes, data)


class Yardsticks:
    def __init__(self, model: Model, anatomy: Anatomy) -> None:
        (scale, inverse), blocks = anatomy.scales, anatomy.blocks
        columns = scale[: len(model.c)]
        bounds, costs = near_bounds(model, scale, REMOTE_BOUND), model.c * columns
        bound = blocks.typical(bounds, deviations=1)
        cost = blocks.typical(costs, deviations=1)
        self.objective_unit = largest(np.fmax(bound * cost, 0))
        self.objective = min(MOST_UNITS * self.objective_unit, 1) or 1
        """What the gap is relative to, if the objective is smaller."""
        if model.Q is not None:  # A square costs what its slope is one unit away.
            bound[np.isnan(bound)] = 1
            linear = self.objective_unit or largest(np.fmax(cost, 0))
            slopes = diagonal(model.Q) * columns**2 * bound[blocks.labels[: len(costs)]]
            cost, costs = np.fmax(cost, blocks.typical(slopes, 1)), np.abs(costs) + np.abs(slopes)
            # Where Q is singular, the linear costs can decide the optimum however steep Q is.
            curved = largest(np.fmax(bound * cost, 0)) or 1
            self.objective_unit = max(linear or curved, LEAST_SHARE * curved)
            self.objective = min(self.objective_unit, 1)
        self.primal = Ruler(scale, blocks.times(bound, scale), largest(bounds))
        self.dual = Ruler(inverse, blocks.times(cost, inverse), largest(costs))
