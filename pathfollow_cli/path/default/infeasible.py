"""The default form: the chapter's one-phase path, on a scaled problem with general bounds."""

from __future__ import annotations

import math

from ...arrays import Vector
from ..point import Newton, Point, State
from .regularized import RegularizedSystem
from .states import States, scaled_state

# If the problem has no interior, some s vanishes with the primal residual and its z = μ / s grows
# without limit; likewise in the dual. So a residual is not pushed below this fraction of its
# starting ratio to μ, which bounds the growth by about the reciprocal.
RESIDUAL_LEAD = 1e-3


class InfeasibleForm:
    def __init__(self, states: States, system: RegularizedSystem, first: State) -> None:
        self._system = system
        self.evaluate, self.measure, self.iterate = states.evaluate, states.measure, states.iterate
        lead = RESIDUAL_LEAD / (first.average or 1)
        self._least_primal, self._least_dual = (lead * size for size in residual_sizes(first))

    def linearize(self, state: State) -> Newton:
        self._system.factorize(state)
        solve, (primal, dual) = self._system.solve, residual_sizes(state)
        primal, dual = primal and self._least_primal / primal, dual and self._least_dual / dual

        def direction(change: Vector, mu: float = 0.0) -> Point:
            if not mu:
                return solve(change, 1.0, 1.0)
            return solve(change, max(0.0, 1 - primal * mu), max(0.0, 1 - dual * mu))

        return direction


def residual_sizes(state: State) -> tuple[float, float]:
    norms = scaled_state(state).norms
    return math.hypot(norms.primal.length, norms.bound.length), norms.dual.length
