"""The default step rule: Mehrotra's predictor-corrector, with Gondzio's centrality correctors.

Mehrotra, SIAM J. Optim. 2 (1992); Gondzio, Comput. Optim. Appl. 6 (1996). Each correction
is weighted by a line search, after Colombo and Gondzio, Comput. Optim. Appl. 41 (2008).
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from .._vectors import (
    best_blend,
    blend,
    boundary,
    complementarity,
    recentred_change,
    second_order_change,
)
from ..point import Newton, Point, State, Step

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


class Candidate(NamedTuple):
    """A direction, how far s and z can go along it, and which components stop them."""

    direction: Point
    primal_limit: float
    primal_blocker: int
    dual_limit: float
    dual_blocker: int
    primal: float
    """The primal limit, up to a full step."""
    dual: float


@dataclass(frozen=True)
class PredictorCorrector:
    correctors: int
    """The most Gondzio correctors in one step."""
    common_step: bool = False
    """Whether the form needs one step length for primal and dual."""
    cautious: bool = False

    def __call__(self, state: State, newton: Newton) -> Step:
        point = state.point
        affine = self._candidate(point, newton(-point.s * point.z))
        if not state.gamma:  # no bounds: the equations are all that there is
            return Step(point.moved(affine.direction, 1, 1), 0.0, 1.0, 1.0)
        reachable = complementarity(point, affine.direction, affine.primal, affine.dual)
        least = CAUTIOUS_CENTRING if self.cautious else LEAST_CENTRING
        mu = state.average * max(min(reachable / state.gamma, 1.0) ** CENTRING_POWER, least)
        trust = min(affine.primal, affine.dual) / TRUSTED_AFFINE_STEP if self.cautious else 1.0
        corrected = newton(second_order_change(point, affine.direction, mu, min(trust, 1.0)), mu)
        best = self._recentre(point, newton, self._blended(point, affine.direction, corrected), mu)
        primal, dual = _step_lengths(point, best)
        if self.common_step:
            theta = min(primal, dual)
            return Step(point.moved(best.direction, theta, theta), mu, theta)
        return Step(point.moved(best.direction, primal, dual), mu, primal, dual)

    def _recentre(self, point: Point, newton: Newton, best: Candidate, mu: float) -> Candidate:
        low, high = (mu * multiple for multiple in CENTRAL_RANGE)
        for _ in range(self.correctors):
            if min(best.primal, best.dual) > LONG_STEP:
                break
            aim = min(best.primal + AMBITION, 1.0), min(best.dual + AMBITION, 1.0)
            change = recentred_change(point, best.direction, *aim, low, high)
            trial = self._blended(point, best.direction, newton(change, mu))
            before, after = best.primal * best.dual, trial.primal * trial.dual
            if after > before:
                best = trial
            if not after > LEAST_GAIN * before:
                break
        return best

    def _blended(self, point: Point, old: Point, new: Point) -> Candidate:
        """The correction from old to new, weighted for the longest primal and dual steps.

        Both directions solve the same linear equations, and so does any blend of them.
        """
        if self.common_step:
            return self._candidate(point, new)
        primal_weight, primal, primal_blocker = best_blend(point.s, old.s, new.s)
        dual_weight, dual, dual_blocker = best_blend(point.z, old.z, new.z)
        weights = primal_weight, primal_weight, dual_weight, dual_weight
        for old_part, new_part, weight in zip(old, new, weights, strict=True):
            if weight != 1:
                blend(old_part, new_part, weight)
        steps = min(primal, 1.0), min(dual, 1.0)
        return Candidate(new, primal, primal_blocker, dual, dual_blocker, *steps)

    def _candidate(self, point: Point, direction: Point) -> Candidate:
        primal, dual = boundary(point.s, direction.s), boundary(point.z, direction.z)
        steps = min(primal[0], 1.0), min(dual[0], 1.0)
        if self.common_step:
            steps = min(steps), min(steps)
        return Candidate(direction, *primal, *dual, *steps)


def affordable_correctors(solves_per_factorization: float) -> int:
    """The dearer a factorisation beside a solve, the more it pays to reuse it."""
    least, most = CORRECTOR_RANGE
    return min(least + int(solves_per_factorization / SOLVES_PER_CORRECTOR), most)


def _step_lengths(point: Point, candidate: Candidate) -> tuple[float, float]:
    """Mehrotra's rule, which keeps the blocking pair from falling far below the others."""
    s, z, d = point.s, point.z, candidate.direction
    target = BLOCKING_SHARE * complementarity(point, d, candidate.primal, candidate.dual) / len(s)

    def length(limit: float, product: float) -> float:
        least, most = BOUNDARY_FRACTIONS
        fraction = 1 - target / product if product > 0 else least
        return min(1.0, limit * float(min(max(fraction, least), most)))

    j, k = candidate.primal_blocker, candidate.dual_blocker
    return (
        length(candidate.primal_limit, s[j] * (z[j] + candidate.dual * d.z[j])),
        length(candidate.dual_limit, z[k] * (s[k] + candidate.primal * d.s[k])),
    )
