"""How far a primal-dual point is from optimal, on the model as the user stated it.

Columns and rows are treated alike: the *values* (x, Ax) have bounds, and each value has a
*multiplier*, (c + Qx - A'y, y) for the minimising objective. A positive one faces the lower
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

import math
from functools import cached_property

import numpy as np

from ..arrays import Vector, largest
from ..linalg import _products
from ..linalg.anatomy import Anatomy
from ..model import Model
from ..solution import Residuals
from ._errors import Dual, Primal, nearer_bounds, with_allowed_signs
from .yardsticks import Yardsticks

# The objectives of two points that pass are within this many tolerances of each other.
AGREEMENT = 10
# In a good least-squares fit the constant cancels the rest of the objective, whose digits end at
# that constant's rounding. So a gap is relative to no less than this share of it.
CONSTANT_SHARE = 1e-6


class Inspector:
    """A model, seen as bounds on (x, Ax)."""

    def __init__(self, model: Model, anatomy: Anatomy | None = None) -> None:
        self.model, self.anatomy = model, anatomy or Anatomy(model.A)
        self.lower = np.concatenate([model.lower, model.row_lower])
        self.upper = np.concatenate([model.upper, model.row_upper])

    @cached_property
    def yardsticks(self) -> Yardsticks:
        return Yardsticks(self.model, self.anatomy)

    def values(self, x: Vector) -> tuple[Vector, Vector]:
        """(x, Ax), and their sizes."""
        return _products.values(self.model.A, np.asarray(x, np.float64))

    def multipliers(self, c: Vector, y: Vector) -> tuple[Vector, Vector]:
        """(c - A'y, y), and their sizes."""
        return _products.multipliers(self.model.A, c, np.asarray(y, np.float64))

    def pull(self, x: Vector) -> tuple[Vector, Vector]:
        """Qx, and its sizes. The model must have a Q."""
        assert self.model.Q is not None
        sums, sizes = _products.values(self.model.Q, np.asarray(x, np.float64))
        return sums[len(x) :], sizes[len(x) :]

    def prices(self, x: Vector, y: Vector) -> tuple[Vector, Vector]:
        """(c + Qx - A'y, y), and their sizes."""
        prices, sizes = self.multipliers(self.model.c, y)
        if self.model.Q is not None:
            pull, pull_sizes = self.pull(x)
            prices[: len(x)] += pull
            sizes[: len(x)] += pull_sizes
        return prices, sizes

    def violations(self, values: Vector) -> Vector:
        return np.maximum(np.maximum(self.lower - values, values - self.upper), 0)

    def overshoots(self, x: Vector, values: Vector) -> Vector:
        """The violations of the values of x, as accurately as this inspector can."""
        return self.violations(values)

    def within_bounds(self, x: Vector) -> Vector:
        return np.minimum(np.maximum(x, self.model.lower), self.model.upper)

    def with_allowed_signs(self, duals: Vector) -> Vector:
        return with_allowed_signs(self.model, np.asarray(duals, np.float64))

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
        self.nearer_bounds = nearer_bounds(values, inspector.lower, inspector.upper)
        self.yardsticks = inspector.yardsticks.primal.yardsticks(sizes, self.nearer_bounds)
        self.primal = Primal(self)
        self.errors = self.primal.errors()

    def doubts(self, tol: float) -> Vector:
        """Above 1 where rounding could hide an error."""
        return self.primal.doubts(tol)


class Assessment:
    """The errors of a point, for each column and then each row."""

    def __init__(self, inspector: Inspector, x: Vector, duals: Vector) -> None:
        model, yardsticks = inspector.model, inspector.yardsticks
        self.position = position = Position(inspector, x)
        self.objective = float(model.c.dot(position.x) + model.constant)
        scale = yardsticks.objective
        if model.Q is not None:
            self.objective += float(position.x @ inspector.pull(position.x)[0]) / 2
            scale = max(scale, CONSTANT_SHARE * abs(model.constant))
        scale = max(abs(self.objective), scale)

        allowed = inspector.with_allowed_signs(duals)
        self.multipliers, sizes = inspector.prices(position.x, allowed)
        self.multiplier_sizes = sizes
        self._dual = Dual(
            position.primal,
            (inspector.lower, inspector.upper),
            model.sign * self.multipliers,
            sizes,
            yardsticks.dual.yardsticks(sizes, model.c),
            duals - allowed,
            scale,
        )
        self.primal = position.errors
        self.dual, self.gap = self._dual.errors_and_gaps()
        self.gap[: len(x)] += np.abs(model.c * (x - position.x)) / scale

    @cached_property
    def residuals(self) -> Residuals:
        errors = (largest(self.primal), largest(self.dual), float(self.gap.sum()))
        return Residuals(*(math.inf if math.isnan(error) else error for error in errors))

    def doubts(self, tol: float) -> Vector:
        """Above 1 where the point is within the tolerance only by the grace of rounding."""
        return self._dual.doubts(tol)

    def backward_error(self) -> float:
        """By what share the model's numbers must change for the point to be exactly optimal."""
        return self._dual.backward_error()
