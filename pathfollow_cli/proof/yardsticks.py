"""What an error is relative to. The model decides that, and an answer cannot lengthen it.

Scale the matrix so that its entries are near 1. In each independent block, the smaller of the
scaled bounds then give the *unit* of every value, and the smaller of the costs that of every
multiplier. Units change with those that the modeller chose for a row or column, so an error keeps
its measure.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Vector, largest
from ..linalg.blocks import Blocks
from ..linalg.scaling import scale_factors
from ..model import REMOTE_BOUND, Model

# The sums of a right answer may be this many units long, and their errors in proportion.
MOST_UNITS = 1e3
# But no yardstick is longer than the first of these, plus this share of the bound or cost itself.
LONGEST, DATUM_SHARE = 1e4, 1e-5
# A sum with no terms has a yardstick of 1, or this multiple of its bound or cost, so that missing
# a tiny one altogether is an error; but never shorter by more than the second factor.
DATUM_MULTIPLE, SHORTEST = 1e4, 1e-6
# A bound or cost of fewer units than this is a zero that was rounded.
DUST = 1e-14


@dataclass(frozen=True, eq=False)
class Ruler:
    """For the values, or the multipliers, of each column and then each row."""

    scale: Vector
    """What 1 in the scaled model is in the original."""
    units: Vector
    farthest: float
    """The largest scaled bound, or cost, that is meant to be reached."""

    def yardsticks(self, sizes: Vector, data: Vector) -> Vector:
        """For sums of these sizes, beside these bounds or costs: 1 + size, in ordinary cases."""
        data, longest = np.abs(data), MOST_UNITS * self.units
        one = np.minimum(longest, 1)
        short = np.minimum(np.maximum(DATUM_MULTIPLE * data, SHORTEST * one), one)
        least = np.where(data > DUST * self.units, short, one)
        return np.minimum(least + sizes, np.minimum(longest + data, LONGEST + DATUM_SHARE * data))


class Yardsticks:
    def __init__(self, model: Model) -> None:
        rows, columns = scale_factors(model.A)
        scale, blocks = np.append(columns, 1 / rows), Blocks(model.A)
        bounds = np.array(
            [np.append(model.lower, model.row_lower), np.append(model.upper, model.row_upper)]
        )
        bounds = np.where(np.abs(bounds) < REMOTE_BOUND, bounds / scale, 0)
        costs = np.append(model.c * columns, np.zeros(len(rows)))
        bound, cost = blocks.typical(*bounds, deviations=1), blocks.typical(costs, deviations=1)

        def ruler(scale: Vector, unit: Vector, data: Vector) -> Ruler:
            units = scale * np.where(unit > 0, unit, 1)[blocks.labels]
            return Ruler(scale, units, largest(data.ravel()))

        self.primal, self.dual = ruler(scale, bound, bounds), ruler(1 / scale, cost, costs)
        self.objective = min(MOST_UNITS * float(np.fmax.reduce(bound * cost, initial=0)), 1) or 1
        """What the gap is relative to, if the objective is smaller."""
