"""What an error is relative to. The model decides that, and an answer cannot enlarge it.

Scale the matrix so that its entries are near 1. In each independent block, the smaller of the
scaled bounds then give the *unit* of every value, and the smaller of the costs that of every
multiplier. Units change with those that the modeller chose for a row or column, so an error keeps
its measure.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Vector, largest
from ..linalg.sparse._products import diagonal
from ..linalg.sparse._scaling import near_bounds
from ..linalg.sparse.matrix_scaling import MatrixScaling
from ..model import REMOTE_BOUND, ContinuousModel
from ._scales import MOST_UNITS, residual_scales

# Linear costs below this share of the slopes of Q are zeros that were rounded.
LEAST_SHARE = 1e-12


class Units(NamedTuple):
    """For the values, or the multipliers, of each column and then each row."""

    scale: Vector
    """What 1 in the scaled model is in the original."""
    units: Vector
    farthest: float
    """The largest scaled bound, or cost, that is meant to be reached."""

    def scales(self, sizes: Vector, data: Vector) -> Vector:
        """For sums of these sizes, beside these bounds or costs: 1 + size, in ordinary cases."""
        return residual_scales(self.units, sizes, data)


class ResidualScales:
    def __init__(self, model: ContinuousModel, scaling: MatrixScaling) -> None:
        (scale, inverse), blocks = scaling.scales, scaling.blocks
        columns = scale[: len(model.c)]
        bounds, costs = near_bounds(model, scale, REMOTE_BOUND), model.c * columns
        bound = blocks.typical(bounds, deviations=1)
        cost = blocks.typical(costs, deviations=1)
        if model.Q is None:
            self.objective_unit = MOST_UNITS * largest(np.fmax(bound * cost, 0)) or 1
        else:  # A square costs what its slope is one unit away.
            linear = _least(bound * cost) or _least(cost)
            bound[np.isnan(bound)] = 1
            slopes = diagonal(model.Q) * columns**2 * bound[blocks.labels[: len(costs)]]
            cost, costs = np.fmax(cost, blocks.typical(slopes, 1)), np.abs(costs) + np.abs(slopes)
            # Where Q is singular, the linear costs can decide the optimum however steep Q is.
            curved = _least(bound * cost) or 1
            self.objective_unit = max(min(linear or curved, curved), LEAST_SHARE * curved)
        self.objective = min(self.objective_unit, 1)
        """What the gap is relative to, if the objective is smaller."""
        self.primal = Units(scale, blocks.times(bound, scale), largest(bounds))
        self.dual = Units(inverse, blocks.times(cost, inverse), largest(costs))


def _least(values: Vector) -> float:
    """Of those that are positive; 0 if none is."""
    positive = values[values > 0]
    return float(positive.min()) if len(positive) else 0.0
