"""The default step rule: Mehrotra's predictor-corrector, with Gondzio's centrality correctors.

Mehrotra, SIAM J. Optim. 2 (1992); Gondzio, Comput. Optim. Appl. 6 (1996). Each correction
is weighted by a line search, after Colombo and Gondzio, Comput. Optim. Appl. 41 (2008).
"""

from __future__ import annotations

from dataclasses import dataclass, field

from ...arrays import Vector
from ...linalg.threads import Team
from ..point import Newton, Point, State, Step
from ._line import Line

# μ aims at the share of γ that the affine step would leave, to this power. Mehrotra takes 3; the
# weighted correctors can afford more.
CENTRING_POWER = 4
# μ falls by this factor at most in one step; by the second in a cautious one, which leaves time to
# resolve small residuals before the iterate reaches the boundary.
LEAST_CENTRING, CAUTIOUS_CENTRING = 1e-6, 1e-2
# The second-order term assumes a full affine step. A cautious rule scales it down below this one.
TRUSTED_AFFINE_STEP = 0.2
# A corrector aims this much further than the step so far, and there pulls the products s z into
# this range of multiples of μ.
AMBITION = 0.5
CENTRAL_RANGE = (0.3, 5.0)
# Correction ends at a step this long, or when the product of the two steps gains less than this.
LONG_STEP = 0.9
LEAST_GAIN = 1.05
# Beyond the first few, a corrector saves about one iteration in twenty.
CORRECTOR_RANGE = (2, 8)
SOLVES_PER_CORRECTOR = 2.5
# A step ends where the blocking pair's product is this share of the average, but always within
# this range of fractions of the way to the boundary.
BLOCKING_SHARE = 0.1
BOUNDARY_FRACTIONS = (0.95, 1 - 1e-6)


@dataclass(frozen=True)
class PredictorCorrector:
    correctors: int
    """The most Gondzio correctors in one step."""
    common_step: bool = False
    """Whether the form needs one step length for primal and dual."""
    cautious: bool = False
    team: Team = field(default_factory=lambda: Team(1))

    def __call__(self, state: State, newton: Newton) -> Step:
        point = state.point
        change = point.s * point.z
        change *= -1
        affine = self._line(point, newton(change))
        if not state.gamma:  # no bounds: the equations are all that there is
            return Step(point.moved(affine.direction, 1, 1), 0.0, 1.0, 1.0)
        left = min(affine.complementarity() / state.gamma, 1.0)
        least = CAUTIOUS_CENTRING if self.cautious else LEAST_CENTRING
        mu = state.average * max(left**CENTRING_POWER, least)
        trust = min(affine.primal, affine.dual) / TRUSTED_AFFINE_STEP if self.cautious else 1.0
        affine.second_order_change(mu, min(trust, 1.0), change)
        best = self._line(point, newton(change, mu), affine)
        del affine
        best = self._recentre(point, newton, best, mu, change)
        primal, dual = _step_lengths(point, best)
        if self.common_step:
            theta = min(primal, dual)
            return Step(Point(*best.moved(point, theta, theta)), mu, theta)
        return Step(Point(*best.moved(point, primal, dual)), mu, primal, dual)

    def _recentre(
        self, point: Point, newton: Newton, best: Line, mu: float, change: Vector
    ) -> Line:
        low, high = mu * CENTRAL_RANGE[0], mu * CENTRAL_RANGE[1]
        for _ in range(self.correctors):
            if min(best.primal, best.dual) > LONG_STEP:
                break
            aim = min(best.primal + AMBITION, 1.0), min(best.dual + AMBITION, 1.0)
            best.recentred_change(*aim, low, high, change)
            trial = self._line(point, newton(change, mu), best)
            before, after = best.primal * best.dual, trial.primal * trial.dual
            if after > before:
                best = trial
            if not after > LEAST_GAIN * before:
                break
        return best

    def _line(self, point: Point, direction: Point, corrected: Line | None = None) -> Line:
        """A correction is weighted for the longest primal and dual steps.

        Both directions solve the same linear equations, and so does any blend of them.
        """
        if self.common_step:
            return Line(point, direction, self.team, common_step=True)
        return Line(point, direction, self.team, corrected)


def affordable_correctors(solves_per_factorization: float) -> int:
    """The dearer a factorisation beside a solve, the more it pays to reuse it."""
    least, most = CORRECTOR_RANGE
    return min(least + int(solves_per_factorization / SOLVES_PER_CORRECTOR), most)


def _step_lengths(point: Point, line: Line) -> tuple[float, float]:
    """Mehrotra's rule, which keeps the blocking pair from falling far below the others."""
    target = BLOCKING_SHARE * line.complementarity() / len(point.s)

    def length(limit: float, product: float) -> float:
        least, most = BOUNDARY_FRACTIONS
        fraction = 1 - target / product if product > 0 else least
        return min(1.0, limit * min(max(fraction, least), most))

    primal, dual = line.blocking_products()
    return length(line.primal_limit, primal), length(line.dual_limit, dual)
