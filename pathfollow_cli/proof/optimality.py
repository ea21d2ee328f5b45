"""How far a primal-dual point is from optimal, on the model as the user stated it.

Columns and rows are treated alike: the *values* (x, Ax) have bounds, and each value has a
*multiplier*, (c - A'y, y) for the minimising objective. A positive multiplier faces the lower
bound and a negative one the upper. The *size* of a value or multiplier is the sum of the absolute
values of its terms, which is what its rounding error is proportional to.

    primal   the worst violation of a bound, over its yardstick
    dual     the worst multiplier that is not priced at a bound, likewise
    gap      how far the objective can be from the optimum, over the objective

An x outside its bounds, or a y of a sign that it cannot have, is first put right, so that its
effect on the other sums counts too. Rounding is excused, since no answer can avoid it. But an
answer with huge terms can hide anything there, so one that needs the excuse is *in doubt*.
"""

from __future__ import annotations

from functools import cached_property
from typing import cast

import numpy as np

from ..arrays import Matrix, Vector, largest
from ..model import Model
from ..solution import Residuals
from .yardsticks import Yardsticks

# A sum is uncertain by the first of these shares of its size. An iteration gets within the second.
ROUNDING, EXCUSED = 4e-16, 1e-13
# A point is in doubt if that uncertainty is more than this, as a residual or as a gap.
BLURRED_RESIDUAL, BLURRED_GAP = 1e-8, 2e-7
# The objectives of two points that pass are within this many tolerances of each other.
AGREEMENT = 10
# A relative multiplier this small may count as a dual residual instead of being priced at its
# bound. Otherwise a bound of 1e15 would turn rounding error into a gap.
NEGLIGIBLE_MULTIPLIER = 5e-10


class Inspector:
    """A model, seen as bounds on (x, Ax)."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.lower = np.concatenate([model.lower, model.row_lower])
        self.upper = np.concatenate([model.upper, model.row_upper])
        self._magnitudes: Matrix = abs(model.A)

    @cached_property
    def yardsticks(self) -> Yardsticks:
        return Yardsticks(self.model)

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

    def overshoots(self, x: Vector, values: Vector) -> Vector:
        """The violations of the values of x, as accurately as this inspector can."""
        return self.violations(values)

    def within_bounds(self, x: Vector) -> Vector:
        return np.minimum(np.maximum(x, self.model.lower), self.model.upper)

    def with_allowed_signs(self, duals: Vector) -> Vector:
        model = self.model
        facing = np.where(model.sign * duals > 0, model.row_lower, model.row_upper)
        return np.where(np.isinf(facing), 0, duals)

    def infeasibility(self, x: Vector) -> Vector:
        """The relative violation of each bound."""
        return Position(self, x).errors

    def assess(self, x: Vector, duals: Vector) -> Assessment:
        """Measure a point whose duals are in the model's own sense."""
        return Assessment(self, x, duals)


class Position:
    """Where x stands among the bounds. Each vector is for each column and then each row."""

    def __init__(self, inspector: Inspector, x: Vector) -> None:
        self.x = inside = inspector.within_bounds(x)
        self.values, self.sizes = values, sizes = inspector.values(inside)
        self.violations = inspector.overshoots(inside, values)
        self.violations[: len(x)] += np.abs(x - inside)
        lower, upper = inspector.lower, inspector.upper
        nearer = np.where(values - lower < upper - values, lower, upper)
        self.nearer_bounds = np.where(np.isinf(nearer), 0, nearer)
        self.yardsticks = inspector.yardsticks.primal.yardsticks(sizes, self.nearer_bounds)
        self.errors = _beyond(self.violations, EXCUSED * sizes) / self.yardsticks

    def doubts(self, tol: float) -> Vector:
        """Above 1 where rounding could hide an error."""
        blur = ROUNDING * self.sizes
        blur[: len(self.x)] = 0
        blur[np.abs(self.values - self.nearer_bounds) > blur] = 0
        return (
            np.maximum(self.violations / tol, blur / max(BLURRED_RESIDUAL, tol)) / self.yardsticks
        )


class Assessment:
    """The errors of a point, for each column and then each row."""

    def __init__(self, inspector: Inspector, x: Vector, duals: Vector) -> None:
        model, n, yardsticks = inspector.model, len(x), inspector.yardsticks
        self._inspector = inspector
        self.position = position = Position(inspector, x)
        self.objective = float(model.c @ position.x + model.constant)
        self._scale = max(abs(self.objective), yardsticks.objective)

        allowed = inspector.with_allowed_signs(duals)
        prices, self._sizes = inspector.multipliers(model.sign * model.c, model.sign * allowed)
        self.multipliers = model.sign * prices
        costs = np.append(model.c, np.zeros(len(duals)))
        self._yardsticks = yardsticks.dual.yardsticks(self._sizes, costs)
        self._prices = np.abs(prices)
        values = position.values
        self._distances = np.abs(values - np.where(prices > 0, inspector.lower, inspector.upper))
        self._wrong_signs = np.append(np.zeros(n), np.abs(duals - allowed))

        self.primal = position.errors
        self.dual, gap = self._dual_and_gap(excused=True)
        gap[:n] += np.abs(model.c * (x - position.x)) / self._scale
        self.gap = gap

    @cached_property
    def residuals(self) -> Residuals:
        errors = (largest(self.primal), largest(self.dual), float(self.gap.sum()))
        return Residuals(*(np.inf if np.isnan(error) else error for error in errors))

    def doubts(self, tol: float) -> Vector:
        """Above 1 where the point is within the tolerance only by the grace of rounding."""
        position, blur = self.position, ROUNDING * self._sizes
        dual, gap = self._dual_and_gap(excused=False)
        # Either sign will do between two bounds, where a wrong one costs only its product with them.
        widths = self._inspector.upper - self._inspector.lower
        is_unsure = (self._prices <= blur) & ~(blur * widths * len(blur) < tol * self._scale)
        reach = np.minimum(self._distances, np.abs(position.values))
        hidden = (ROUNDING * self._prices * position.sizes + blur * reach) / self._scale
        doubts = [
            position.doubts(tol),
            dual / tol,
            is_unsure * blur / self._yardsticks / max(BLURRED_RESIDUAL, tol),
            shared_out(gap) / tol,
            shared_out(hidden) / max(BLURRED_GAP, tol),
        ]
        return cast("Vector", np.maximum.reduce(doubts))

    def backward_error(self) -> float:
        """By what share the model's numbers must change for the point to be exactly optimal."""
        position, least = self.position, np.finfo(float).tiny
        value_sizes = position.sizes + np.abs(position.nearer_bounds) + least
        slackness = np.minimum(self._prices / (self._sizes + least), self._distances / value_sizes)
        return max(largest(position.violations / value_sizes), largest(slackness))

    def _dual_and_gap(self, *, excused: bool) -> tuple[Vector, Vector]:
        """A multiplier with no bound to face is an error in the cost of its value. The optimum is
        unknown, so the value itself stands in for the distance over which that acts.
        """
        position, prices, distances = self.position, self._prices, self._distances
        relative = _beyond(prices, excused * EXCUSED * self._sizes) / self._yardsticks
        reach = np.abs(position.values)
        unpriced = np.isinf(distances) | ((relative <= NEGLIGIBLE_MULTIPLIER) & (distances > reach))
        if excused:
            distances = _beyond(distances, position.violations)
        distances = _beyond(np.where(unpriced, reach, distances), ROUNDING * position.sizes)
        gap = _beyond(prices, ROUNDING * self._sizes) * distances / self._scale
        return np.where(unpriced, relative, 0) + self._wrong_signs / self._yardsticks, gap


def _beyond(sizes: Vector, allowance: Vector) -> Vector:
    return np.maximum(sizes - allowance, 0)


def shared_out(terms: Vector) -> Vector:
    """The terms of a sum, scaled so that the largest is the whole of it."""
    return terms * (float(terms.sum()) / (largest(terms) or 1))
