"""A way out for a run whose start was much smaller than the solution.

Such a run reaches the boundary before it is feasible, and creeps along it. The sign is that of
Kojima, Megiddo and Mizuno (Math. Program. 61, 1993): with a share ν of the first residuals left,
ν s₀'z and ν z₀'s do not fall behind γ. Where they outgrow it, the run is on its way to a ray.
Moving the iterate back inside makes some large models several times as fast.
"""

from __future__ import annotations

from collections.abc import Callable

from ...linalg.sparse._vectors import Vectors
from ..point import Newton, Point, State, Step, StepRule
from .infeasible import residual_sizes

# A run has stalled after this many steps in a row that are this short, on average of the two...
STEPS, SHORT_STEP = 2, 0.3
# ...while the larger of those products is within this range of multiples of γ.
WEIGHT_RANGE = (0.3, 4.0)
# ...and γ is over this share of its first value. Below that, the residuals left may be only the
# errors of the solves, and recentring would undo nearly the whole run.
LEAST_GAMMA = 1e-8
# Then s and z each rise by this share of their mean, and grow by this factor.
SHIFT, GROWTH = 0.1, 30


class Recentring:
    """A rule whose iterate is moved far inside, once, if it stalls. `on_move` is then called."""

    def __init__(
        self, rule: StepRule, first: State, vectors: Vectors, on_move: Callable[[], None]
    ) -> None:
        self._rule, self._dot, self._on_move = rule, vectors.dot, on_move
        self._first: tuple[Point, tuple[float, float]] | None = first.point, residual_sizes(first)
        self._least_gamma = LEAST_GAMMA * first.gamma
        self._short_steps = 0

    def __call__(self, state: State, newton: Newton) -> Step:
        step = self._rule(state, newton)
        is_short = step.theta + (step.theta_dual or 0) < 2 * SHORT_STEP
        if is_short and WEIGHT_RANGE[0] < self._weight(state) < WEIGHT_RANGE[1]:
            self._short_steps += 1
        else:
            self._short_steps = 0
        if self._short_steps < STEPS:
            return step
        self._first = None
        self._on_move()
        s, z = (GROWTH * (v + SHIFT * v.mean()) for v in (step.point.s, step.point.z))
        return step._replace(point=step.point.replace(s=s, z=z))

    def _weight(self, state: State) -> float:
        if self._first is None or state.gamma <= self._least_gamma:
            return 0.0
        (start, before), point = self._first, state.point
        primal, dual = (
            now / (then or 1) for now, then in zip(residual_sizes(state), before, strict=True)
        )
        products = primal * self._dot(start.s, point.z), dual * self._dot(start.z, point.s)
        return max(products) / state.gamma
