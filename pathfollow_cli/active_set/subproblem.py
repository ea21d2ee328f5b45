"""One correction (d, Δλ) of the method of multipliers, by a semismooth Newton method.

With r the dual residual, and L and U the room between Kx and its bounds, the correction solves

    r + (Q + ρI) d = K'Δλ,    where   Δλ = clip(-λ, (L - Kd) / δ, (U - Kd) / δ).

So a bound is *active* where the clip takes effect, and elsewhere the multiplier becomes 0. These
are the conditions for d to minimise a convex, piecewise quadratic function. Each Newton step solves
them for the present active set, and an exact line search finds where that set changes (Hermans,
Themelis and Patrinos, 2022).
"""

from __future__ import annotations

from bisect import bisect_left
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from ..arrays import Mask, Matrix, Vector
from ..linalg.cholesky.factor import FactorizationError
from ..linalg.lu.sparse_lu import SparseLU
from ..linalg.sparse._products import product
from ..runtime.checkpoints import checkpoint

NEWTON_STEPS = 50
# A step of this length is whole: any bound that it crosses, it crosses by rounding.
FULL_STEP = 1 - 1e-9


class Correction(NamedTuple):
    step: Vector
    change: Vector | None
    """Δλ; or None if the Newton steps ran out first."""
    sides: Vector
    """1 where the lower bound is active, -1 where the upper is, and otherwise 0."""


@dataclass(frozen=True, eq=False)
class Subproblem:
    Q: Matrix
    K: Matrix
    r: Vector
    L: Vector
    U: Vector
    multipliers: Vector
    rho: float
    delta: float

    def solve(self, d: Vector) -> Correction:
        """From a guess at d. `low` and `high` are the limits of the clip, which move with it."""
        K, delta, release = self.K, self.delta, -self.multipliers
        H = sp.csc_array(self.Q + self.rho * sp.eye_array(len(d)))
        low, high = (self.L - product(K, d)) / delta, (self.U - product(K, d)) / delta
        for _ in range(NEWTON_STEPS):
            checkpoint("the active-set method")
            at_lower = (low > release) | (self.L == self.U)
            active = at_lower | (high < release)
            sides = np.where(at_lower, 1.0, -1.0) * active
            gradient = self.r + H @ d - np.where(active, 0, release) @ K
            room = (np.where(at_lower, self.L, self.U) - product(K, d))[active]
            p, change = _newton_step(H, K[active], delta, gradient, room)
            rate: Vector = product(K, -p) / delta
            # The same for the active bounds, but with no rounding error for a tiny δ to magnify.
            rate[active] = change - np.where(at_lower, low, high)[active]
            curvature = max(float(p @ product(H, p)), 0) / delta
            length = _line_search(curvature, release, low, high, rate, active)
            if length >= FULL_STEP:
                release[active] = change
                return Correction(d + p, release, sides)
            d, low, high = d + length * p, low + length * rate, high + length * rate
        return Correction(d, None, sides)


def _newton_step(
    H: Matrix, K: Matrix, delta: float, gradient: Vector, room: Vector
) -> tuple[Vector, Vector]:
    """p and Δλ, from  Hp - K'Δλ = -gradient  and  Kp + δΔλ = room."""
    blocks: Any = [[H, K.T], [K, -delta * sp.eye_array(len(room))]]
    kkt = sp.csc_array(sp.block_array(blocks))
    try:
        lu = SparseLU(kkt)
    except RuntimeError as error:
        raise FactorizationError("the Newton system is singular") from error
    rhs = np.append(-gradient, room)
    solution = lu.solve(rhs)
    solution += lu.solve(rhs - kkt @ solution)
    return solution[: len(gradient)], -solution[len(gradient) :]


def _line_search(
    curvature: float, release: Vector, low: Vector, high: Vector, rate: Vector, active: Mask
) -> float:
    """The step length, up to 1, at which the function stops falling.

    Its slope, over δ, is piecewise linear. It would reach 0 at 1 if the active set did not change.
    """
    first = np.clip(release, low, high)

    def slope(t: float) -> float:
        expected = first + t * rate * active
        surprise = np.clip(release, low + t * rate, high + t * rate) - expected
        return float((t - 1) * (curvature + rate[active] @ rate[active]) + rate @ surprise)

    kinks = np.append((release - low) / rate, (release - high) / rate)
    kinks = np.concatenate([[0], np.unique(kinks[(kinks > 0) & (kinks < 1)]), [1]])
    if len(kinks) == 2 or slope(1) <= 0:
        return 1
    after = bisect_left(kinks, 0.0, 1, key=slope)
    ends = kinks[after - 1 : after + 1]
    return float(np.interp(0, [slope(t) for t in ends], ends))
