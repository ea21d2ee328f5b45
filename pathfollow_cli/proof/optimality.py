"""How far a primal-dual point is from optimal, on the model as the user stated it.

Columns and rows are treated alike: the *values* (x, Ax) have bounds, and each value has a
*multiplier*, (c + Qx - A'y, y) for the minimising objective. A positive one faces the lower
bound and a negative one the upper. The *size* of a value or multiplier is the sum of the absolute
values of its terms, which is what its rounding error is proportional to.

    primal   the worst violation of a bound, over its scale
    dual     the worst multiplier that is not priced at a bound, likewise
    gap      how far the objective can be from the optimum, over the objective

An x outside its bounds, or a y of a sign that it cannot have, is first put right, so that its
effect on the other sums counts too. Each error is net of rounding, which no answer can avoid. But
an answer with huge terms can hide anything there, so its *rounding bounds* say how much could be
hidden, as a multiple of what is allowed. A point with one above 1 is *uncertain*.
"""

from __future__ import annotations

import math
from typing import TypeAlias

import numpy as np

from ..arrays import DoubleDouble, Vector
from ..linalg.sparse import _products
from ..linalg.sparse._compensated import residual
from ..linalg.sparse.matrix_scaling import MatrixScaling
from ..model import ContinuousModel
from ..runtime.forks import cached_property
from ..solution import Residuals
from ._errors import Dual, Limits, Primal
from .scales import ResidualScales

# The objectives of two points that pass are within this many tolerances of each other.
AGREEMENT = 10
# In a good least-squares fit the constant cancels the rest of the objective, whose digits end at
# that constant's rounding. So a gap is relative to no less than this share of it.
CONSTANT_SHARE = 1e-6
# An objective whose terms are this many times its value needs more digits than a double has.
CANCELLATION = 1e5

Sums: TypeAlias = tuple[Vector, Vector]
"""Some sums, and their sizes."""


class Evaluator(Limits):
    """A model, seen as bounds on (x, Ax)."""

    def __init__(self, model: ContinuousModel) -> None:
        self.model, self.scaling = model, MatrixScaling(model.A)
        self.lower = np.concatenate([model.lower, model.row_lower])
        self.upper = np.concatenate([model.upper, model.row_upper])
        super().__init__(model, self.lower, self.upper)

    @cached_property
    def scales(self) -> ResidualScales:
        return ResidualScales(self.model, self.scaling)

    def values(self, x: Vector) -> Sums:
        """(x, Ax), and their sizes."""
        return _products.values(self.model.A, np.asarray(x, np.float64))

    def multipliers(self, c: Vector, y: Vector) -> Sums:
        """(c - A'y, y), and their sizes."""
        return _products.multipliers(self.model.A, c, np.asarray(y, np.float64))

    def pull(self, x: Vector) -> Sums:
        """Qx, and its sizes. The model must have a Q."""
        assert self.model.Q is not None
        sums, sizes = _products.multipliers(self.model.Q, np.zeros(len(x)), np.asarray(x, float))
        return -sums[: len(x)], sizes[: len(x)]

    def prices(self, x: Vector, y: Vector, pull: Sums | None = None) -> Sums:
        """(c + Qx - A'y, y), and their sizes. `pull` is that of x, if it is at hand."""
        prices, sizes = self.multipliers(self.model.c, y)
        if self.model.Q is not None:
            pull = pull or self.pull(x)
            prices[: len(x)] += pull[0]
            sizes[: len(x)] += pull[1]
        return prices, sizes

    def accurate_objective(self, x: DoubleDouble) -> float:
        """With c + Qx/2 summed in double-double, since a steep Q makes its terms cancel."""
        model = self.model
        assert model.Q is not None
        return model.constant - float(x[0] @ residual(-2 * model.c, model.Q, x)) / 2

    def overshoots(self, x: Vector, values: Vector) -> Vector:
        """The violations of the values of x, as accurately as this evaluator can."""
        return self.violations(values)

    def infeasibility(self, x: Vector) -> Vector:
        """The relative violation of each bound."""
        return Position(self, x).errors

    def assess(self, x: Vector, duals: Vector) -> Assessment:
        """Measure a point whose duals are in the model's own sense."""
        return Assessment(self, x, duals)


class Position:
    """Where x stands among the bounds. Each vector is for each column and then each row."""

    def __init__(self, evaluator: Evaluator, x: Vector) -> None:
        self.x = inside = evaluator.within_bounds(x)
        self.values, self.sizes = evaluator.values(inside)
        self.violations = evaluator.overshoots(inside, self.values)
        self.primal = Primal(evaluator, evaluator.scales.primal.units, self, x)
        self.scales, self.errors = self.primal.scales, self.primal.errors

    def rounding_bounds(self, tol: float) -> Vector:
        """Above 1 where rounding could hide an error."""
        return self.primal.rounding_bounds(tol)


class Assessment:
    """The errors of a point, for each column and then each row."""

    def __init__(self, evaluator: Evaluator, x: Vector, duals: Vector) -> None:
        model, scales = evaluator.model, evaluator.scales
        self.position = position = Position(evaluator, x)
        self.objective = float(model.c.dot(position.x) + model.constant)
        scale, pull = scales.objective, None
        if model.Q is not None:
            pull = evaluator.pull(position.x)
            self.objective += float(position.x.dot(pull[0])) / 2
            if np.abs(position.x).dot(pull[1]) > CANCELLATION * abs(self.objective):
                self.objective = evaluator.accurate_objective(np.outer([1, 0], position.x))
            scale = max(scale, CONSTANT_SHARE * abs(model.constant))
        scale = max(abs(self.objective), scale)

        prices, sizes = evaluator.prices(position.x, evaluator.with_allowed_signs(duals), pull)
        self.multipliers, self.multiplier_sizes = prices, sizes
        self._dual = dual = Dual(position.primal, scales.dual.units, prices, sizes, duals, scale)
        self.primal, self.dual, self.gap = position.errors, dual.errors, dual.gaps
        errors = position.primal.worst, dual.worst, dual.gap
        self.residuals = Residuals(*(math.inf if math.isnan(error) else error for error in errors))

    def rounding_bounds(self, tol: float) -> Vector:
        """Above 1 where the point is within the tolerance only if rounding is discounted."""
        return self._dual.rounding_bounds(tol)
