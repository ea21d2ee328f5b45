"""The homogeneous self-dual embedding (Xu, Hung and Ye, Ann. Oper. Res. 62, 1996).

    A x = b τ,    E x - s = h τ,    A'y + E'z = c τ,    b'y + h'z - c'x = κ

with (τ, κ) as the last pair of (s, z). Its path exists for every problem, and ends at an optimum
if τ stays positive and at a certificate if κ does. Any multiple of a point is as good as the
point, so each is divided by its τ: it is then a point of the problem itself, which grows along a
certificate as τ vanishes.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...arrays import Vector
from ..point import Newton, Point, State
from .regularized import RegularizedSystem
from .states import States


class HomogeneousForm:
    def __init__(self, states: States, system: RegularizedSystem) -> None:
        self._states, self._system = states, system
        self.measure, self.iterate = states.measure, states.iterate

    @staticmethod
    def embed(point: Point) -> Point:
        kappa = point.s @ point.z / len(point.s) if len(point.s) else 1.0
        return point.replace(s=np.append(point.s, 1.0), z=np.append(point.z, kappa))

    def evaluate(self, point: Point) -> State:
        return self._states.evaluate(type(point)(*(part / point.s[-1] for part in point)))

    def linearize(self, state: State) -> Newton:
        (_, s, _, z), gap = state.point, self._states.gap
        point, kappa = state.point.replace(s=s[:-1], z=z[:-1]), z[-1]
        self._system.factorize(replace(state, point=point))

        def solve(share: float, change: Vector) -> Point:
            return self._system.solve(change, share, share)

        # The direction for dτ = 1 solves for (b, h, c). The point itself nearly does, so only the
        # difference is solved for, whose right-hand side vanishes with μ.
        per_tau = point.moved(solve(1.0, -2 * point.s * point.z), 1, 1)
        slope = kappa - per_tau.s @ per_tau.z  # κ + gap(per_tau), as a sum of positive terms
        gap_residual = kappa - gap(point)

        def direction(change: Vector, mu: float = 0.0) -> Point:
            share = 1 - mu / state.average  # the residuals and μ fall at one rate
            d = solve(share, change[:-1])
            d_tau = (share * gap_residual - gap(d) + change[-1]) / slope
            d = d.moved(per_tau, d_tau, d_tau)
            return d.replace(s=np.append(d.s, d_tau), z=np.append(d.z, change[-1] - kappa * d_tau))

        return direction
