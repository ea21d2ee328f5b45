"""The residuals and norms of a scaled problem's points."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Vector
from ...linalg.rounding import ROUNDING
from ...linalg.sparse import _products
from ...runtime.forks import cached_property
from ..point import Measures, Point, State
from ._equations import Residuals
from ._norms import StateNorms
from .kernels import Kernels
from .scaled import ScaledProblem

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


class States:
    """Its points and states lie where the kernels do."""

    def __init__(self, problem: ScaledProblem, kernels: Kernels) -> None:
        self._problem, self._kernels, self._vectors = problem, kernels, kernels.vectors
        self.iterate = problem.iterate

    def evaluate(self, point: Point) -> ScaledState:
        state = self._state(point, self._kernels.equations.residuals(point))
        is_late = state.gamma < LATE_GAP * max(abs(state.objective), 1)
        return self._without_rounding(state) if is_late else state

    def _state(self, point: Point, residuals: Residuals) -> ScaledState:
        norms, (primal, bound, dual) = self._kernels.norms(point, residuals), residuals
        model = self._problem.model
        objective = model.sign * (norms.cost + residuals.curvature / 2) + model.constant
        return ScaledState(point, primal, bound, dual, norms.gamma, residuals, norms, objective)

    def _without_rounding(self, state: ScaledState) -> ScaledState:
        """Drop the entries that are all rounding, from a residual that outweighs γ. The state that
        is given shares those residuals, and is not to be used again.

        No step can remove the rounding of a sum with huge terms. A step that tries spreads it over
        the sums with small terms, where it is a real error.
        """
        gamma, norms = state.gamma, state.norms
        x_size, y_size = norms.x.largest, max(norms.y.largest, norms.z.largest)
        error = max(norms.primal.largest, norms.bound.largest)
        is_primal = error < NEAR_ROUNDING * x_size and error * y_size > gamma
        error = norms.dual.largest
        is_dual = error < NEAR_ROUNDING * y_size and error * x_size > gamma
        if not (is_primal or is_dual):
            return state
        problem, point = self._problem, state.point.fetched()
        A, h, n = problem.A, problem.h, len(problem.c)
        if is_primal:
            sizes = _products.values(A, point.x)[1]
            self._drop_rounding(state.primal, sizes[n:] + np.abs(problem.b))
            self._drop_rounding(state.bound, sizes[problem.side_column] + np.abs(h))
        if is_dual:
            z = np.bincount(problem.side_column, point.z[: len(h)], n)
            self._drop_rounding(state.dual, _products.multipliers(A, problem.c, point.y)[1][:n] + z)
        return self._state(state.point, state.residuals)

    def _drop_rounding(self, residual: Vector, terms: Vector) -> None:
        residual[np.abs(residual) <= self._vectors.place(ROUNDING * terms)] = 0

    def gap(self, point: Point) -> float:
        """b'y + h'z - c'x."""
        (b, h, c), dot = self._objectives, self._vectors.dot
        return dot(b, point.y) + dot(h, point.z[: len(h)]) - dot(c, point.x)

    @cached_property
    def _objectives(self) -> list[Vector]:
        return [self._vectors.place(v) for v in (self._problem.b, self._problem.h, self._problem.c)]

    def measure(self, state: State) -> Measures:
        state, model = scaled_state(state), self._problem.model
        primal, bound, dual = map(self._vectors.weighted_size, state.residuals, self._units)
        dual_value = state.norms.dual_value - state.residuals.curvature / 2
        dual_objective = model.sign * dual_value + model.constant
        return Measures(state.objective, dual_objective, primal + bound, dual, state.gamma)

    @cached_property
    def _units(self) -> list[Vector]:
        """What takes each residual to the model's units."""
        rows, columns = self._problem.row_scale, self._problem.column_scale
        units = 1 / rows, columns[self._problem.side_column], 1 / columns
        return [self._vectors.place(v) for v in units]
