"""The default form: the chapter's one-phase path, on a scaled problem with general bounds."""

from __future__ import annotations

import math

from ...arrays import Vector
from ..point import Newton, Point, State
from .regularized import RegularizedSystem
from .scaled import ScaledProblem, surveyed

# If the problem has no interior, some s vanishes with the primal residual and its z = μ / s grows
# without limit; likewise in the dual. So a residual is not pushed below this fraction of its
# starting ratio to μ, which bounds the growth by about the reciprocal.
RESIDUAL_LEAD = 1e-3


class InfeasibleForm:
    def __init__(self, problem: ScaledProblem, system: RegularizedSystem, first: State) -> None:
        self._system = system
        self.evaluate = problem.evaluate
        self.measure, self.iterate = problem.measure, problem.iterate
        sizes = residual_sizes(first)
        self._least_per_mu = [RESIDUAL_LEAD * size / (first.average or 1) for size in sizes]

    def linearize(self, state: State) -> Newton:
        self._system.factorize(state)
        primal, dual = (
            least / size if size else 0.0
            for least, size in zip(self._least_per_mu, residual_sizes(state), strict=True)
        )

        def direction(change: Vector, mu: float = 0.0) -> Point:
            if not mu:
                return self._system.solve(change, 1.0, 1.0)
            return self._system.solve(change, max(0.0, 1 - primal * mu), max(0.0, 1 - dual * mu))

        return direction


def residual_sizes(state: State) -> tuple[float, float]:
    norms = surveyed(state).summary
    return math.hypot(norms.primal.length, norms.bound.length), norms.dual.length
