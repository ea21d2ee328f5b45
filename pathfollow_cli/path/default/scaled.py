"""The problem that the default method works on: a scaled model, its bounds kept as they are.

    minimise c'x + x'Qx/2   subject to   A x = b,   E x - s = h,   s >= 0
    maximise b'y + h'z - x'Qx/2   subject to   A'y + E'z = c + Qx,   z >= 0

An inequality row gains a column, equal to its activity, that carries its bounds. E has one row,
a *side*, for each finite bound: +1 for a lower bound and -1 for an upper. No column is shifted to
its bound, so a bound of 1e15 costs x no digits.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Vector, where
from ...events import Iterate
from ...linalg.rounding import ROUNDING
from ...linalg.sparse import _products
from ...linalg.sparse.scaling import scaled_by_powers_of_two, scaled_hessian, with_unit_columns
from ...model import ContinuousModel
from ...runtime.threads import ThreadPool
from ..point import Measures, Point, State
from ._equations import Equations, Residuals
from ._norms import NormEvaluator, StateNorms
from ._sides import columns_of, sides_of, unscaled

# Rounding is told from residual only below this relative gap. Earlier, that slows some paths.
LATE_GAP = 1e-8
# A residual above this fraction of the iterate is more than rounding, and is not examined.
NEAR_ROUNDING = 1e-13


@dataclass(eq=False, slots=True)
class ScaledState(State):
    residuals: Residuals
    """The same three, for kernels; and x'Qx."""
    norms: StateNorms
    objective: float
    """In the model's sense, with its constant."""


def scaled_state(state: State) -> ScaledState:
    """The loop hands each state back to the form that made it."""
    assert isinstance(state, ScaledState)
    return state


class ScaledProblem:
    def __init__(self, model: ContinuousModel, pool: ThreadPool) -> None:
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
        self.equations = Equations(
            self.A, self.b, self.c, self.h, self.side_column, self.side_sign, pool, self.Q
        )
        self._norms_of = NormEvaluator(self.b, self.c, self.h, pool)

    def slope(self, x: Vector) -> Vector:
        return _products.slope(self.c, self.Q, x)

    def evaluate(self, point: Point) -> ScaledState:
        state = self._state(point, self.equations.residuals(point))
        is_late = state.gamma < LATE_GAP * max(abs(state.objective), 1)
        return self._without_rounding(state) if is_late else state

    def _state(self, point: Point, residuals: Residuals) -> ScaledState:
        norms, (primal, bound, dual) = self._norms_of(point, residuals), residuals
        objective = self.model.sign * (norms.cost + residuals.curvature / 2) + self.model.constant
        return ScaledState(point, primal, bound, dual, norms.gamma, residuals, norms, objective)

    def _without_rounding(self, state: ScaledState) -> ScaledState:
        """Drop the entries that are all rounding, from a residual that outweighs γ. The state that
        is given shares those residuals, and is not to be used again.

        No step can remove the rounding of a sum with huge terms. A step that tries spreads it over
        the sums with small terms, where it is a real error.
        """
        point, gamma, norms, n = state.point, state.gamma, state.norms, len(self.c)
        x_size, y_size = norms.x.largest, max(norms.y.largest, norms.z.largest)
        error = max(norms.primal.largest, norms.bound.largest)
        if is_primal := error < NEAR_ROUNDING * x_size and error * y_size > gamma:
            sizes = _products.values(self.A, point.x)[1]
            _drop_rounding(state.primal, sizes[n:] + np.abs(self.b))
            _drop_rounding(state.bound, sizes[self.side_column] + np.abs(self.h))
        error = norms.dual.largest
        if is_dual := error < NEAR_ROUNDING * y_size and error * x_size > gamma:
            z = np.bincount(self.side_column, point.z[: len(self.h)], n)
            _drop_rounding(state.dual, _products.multipliers(self.A, self.c, point.y)[1][:n] + z)
        return self._state(point, state.residuals) if is_primal or is_dual else state

    def dual_value(self, point: Point) -> float:
        return float(self.b @ point.y + self.h @ point.z[: len(self.h)])

    def measure(self, state: State) -> Measures:
        state = scaled_state(state)
        rho = np.abs(state.primal / self.row_scale).sum()
        rho += np.abs(state.bound) @ self.column_scale[self.side_column]
        return Measures(
            state.objective,
            self.model.sign * (state.norms.dual_value - state.residuals.curvature / 2)
            + self.model.constant,
            float(rho),
            float(np.abs(state.dual / self.column_scale).sum()),
            state.gamma,
        )

    def unscale(self, point: Point) -> tuple[Vector, Vector]:
        """The model's x, within its bounds, and its duals."""
        return unscaled(self.model, point, self.row_scale, self.column_scale)

    def iterate(self, point: Point) -> Iterate:
        model = self.model
        x, y = self.unscale(point)
        activities = model.A @ x
        w = np.minimum(model.row_upper - activities, activities - model.row_lower)
        return Iterate(x, w, y, _products.slope(model.c, model.Q, x) - y @ model.A)


def _drop_rounding(residual: Vector, terms: Vector) -> None:
    residual[np.abs(residual) <= ROUNDING * terms] = 0
