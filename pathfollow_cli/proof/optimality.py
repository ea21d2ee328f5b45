"""How far a primal-dual point is from optimal, on the model as the user stated it.

Columns and rows are treated alike: the *values* (x, Ax) have bounds, and each value has a
*multiplier*, (c - A'y, y) for the minimising objective. A positive multiplier faces the lower
bound and a negative one the upper. The *size* of a value or multiplier is the sum of the absolute
values of its terms, which is what its rounding error is proportional to.

    primal   the worst violation of a bound, over the `yardstick` of its size
    dual     the worst multiplier that is not priced at a bound, likewise
    gap      how far the objective can be from the optimum, over max(1, |objective|)
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import cast

import numpy as np

from ..arrays import Mask, Matrix, Vector, largest
from ..model import Model
from ..solution import Residuals

# A sum is uncertain by this fraction of its size, so a smaller error is no evidence of anything.
ROUNDING = 4e-16
# But no more of the relative gap than this is put down to rounding: where it could hide more,
# nothing is forgiven, and the gap is evaluated in extended precision too.
MOST_FORGIVEN = 2e-7
# A relative multiplier this small may count as a dual residual instead of being priced at its
# bound. Otherwise a bound of 1e15 would turn rounding error into a gap.
NEGLIGIBLE_MULTIPLIER = 5e-10
# A size counts in full up to the first of these, and beyond it only at the second rate. Otherwise
# huge terms that cancel would excuse any error.
FULL_SIZE, EXCESS_RATE = 1e4, 1e-5
# A cost below the first of these shrinks the unit of its reduced cost, down to the second, so that
# ignoring the cost altogether is an error.
TINY_COST, LEAST_UNIT = 1e-4, 1e-6


def yardstick(size: Vector, unit: Vector | float = 1.0) -> Vector:
    """What the error in a sum is relative to: 1 + size, for ordinary sizes."""
    return unit + np.minimum(size, FULL_SIZE + EXCESS_RATE * size)


@dataclass(frozen=True, eq=False)
class Assessment:
    """The errors of a point, for each column and then each row."""

    objective: float
    values: Vector
    multipliers: Vector
    primal: Vector
    dual: Vector
    gap: Vector

    @cached_property
    def residuals(self) -> Residuals:
        errors = (largest(self.primal), largest(self.dual), float(self.gap.sum()))
        return Residuals(*(np.inf if np.isnan(error) else error for error in errors))


class Inspector:
    """A model, seen as bounds on (x, Ax)."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.lower = np.concatenate([model.lower, model.row_lower])
        self.upper = np.concatenate([model.upper, model.row_upper])
        units = np.where(model.c == 0, 1, np.clip(np.abs(model.c) / TINY_COST, LEAST_UNIT, 1))
        self._cost_units = np.append(units, np.ones(len(model.row_lower)))
        self._magnitudes: Matrix = abs(model.A)

    def values(self, x: Vector) -> tuple[Vector, Vector]:
        """(x, Ax), and their sizes."""
        size = np.abs(x)
        rows, row_size = cast("tuple[Vector, Vector]", (self.model.A @ x, self._magnitudes @ size))
        return np.append(x, rows), np.append(size, row_size)

    def multipliers(self, c: Vector, y: Vector) -> tuple[Vector, Vector]:
        """(c - A'y, y), and their sizes."""
        size = np.abs(y)
        prices, price_size = cast(
            "tuple[Vector, Vector]", (y @ self.model.A, size @ self._magnitudes)
        )
        return np.append(c - prices, y), np.append(np.abs(c) + price_size, size)

    def violations(self, values: Vector) -> Vector:
        return np.maximum(np.maximum(self.lower - values, values - self.upper), 0)

    def infeasibility(self, x: Vector) -> Vector:
        """The relative violation of each bound."""
        values, size = self.values(x)
        return self.violations(values) / yardstick(size)

    def assess(self, x: Vector, duals: Vector) -> Assessment:
        """Measure a point whose duals are in the model's own sense."""
        model = self.model
        objective = float(model.c @ x + model.constant)
        values, value_size = self.values(x)
        multipliers, size = self.multipliers(model.sign * model.c, model.sign * duals)
        relative = np.abs(multipliers) / yardstick(size, self._cost_units)
        scale = max(1.0, abs(objective))
        unpriced, distance = self._leverage(values, multipliers, relative)
        gap = _beyond_rounding(multipliers, size) * _beyond_rounding(distance, value_size)
        hidden = ROUNDING * (np.abs(multipliers) @ value_size + size @ distance)
        if hidden > MOST_FORGIVEN * scale:
            gap = np.maximum(np.abs(multipliers) * distance, self._precise_gap(x, duals, relative))
        return Assessment(
            objective,
            values,
            model.sign * multipliers,
            primal=self.violations(values) / yardstick(value_size),
            dual=np.where(unpriced, relative, 0),
            gap=gap / scale,
        )

    def _leverage(
        self, values: Vector, multipliers: Vector, relative: Vector
    ) -> tuple[Mask, Vector]:
        """Which multipliers are not priced at a bound, and the distance over which each acts.

        One with no bound to face is an error in the cost of its value. The optimum is unknown, so
        the value itself stands in for the distance.
        """
        distance = np.abs(values - np.where(multipliers > 0, self.lower, self.upper))
        reach = np.abs(values)
        unpriced = np.isinf(distance) | ((relative <= NEGLIGIBLE_MULTIPLIER) & (distance > reach))
        return unpriced, np.where(unpriced, reach, distance)

    def _precise_gap(self, x: Vector, duals: Vector, relative: Vector) -> Vector:
        """The terms of the gap in extended precision, where the platform has it."""
        sign = self.model.sign
        x, y = (cast("Vector", v.astype(np.longdouble)) for v in (x, sign * duals))
        values, _ = self.values(x)
        multipliers, _ = self.multipliers(sign * self.model.c, y)
        _, distance = self._leverage(values, multipliers, relative)
        return (np.abs(multipliers) * distance).astype(np.float64)


def _beyond_rounding(values: Vector, size: Vector) -> Vector:
    return np.maximum(np.abs(values) - ROUNDING * size, 0)
