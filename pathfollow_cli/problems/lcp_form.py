"""The equations of Exercise 18.7, and the test of a solution.

    -M x + z = q,    X Z e = μ e,    (x, z) > 0

A `Point` holds x as its s.
"""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from ..arrays import Matrix, Vector, largest
from ..events import Iterate
from ..linalg.cholesky.factor import FactorizationError
from ..linalg.kkt.shifted import DefiniteShifted, GeneralShifted
from ..path.point import NOTHING, Measures, Newton, Point, State
from .common import ROUNDING

# Each pass of Ruiz's scaling halves the logarithm of every row's and column's largest entry.
EQUILIBRATION_PASSES = 8
# Rounding excuses at most this relative error in z, or a large enough x would excuse any.
MOST_EXCUSED = 1e-5
# M⁻¹q is estimated with this shift of the equilibrated diagonal. An estimate beyond the given
# multiple of q comes from the shift alone: M is singular.
PROBE_SHIFT, FURTHEST_REACH = 1e-14, 1e11


class Complementarity:
    """M and q, with the sizes against which x and z are measured. Some q[i] is negative."""

    def __init__(self, M: Matrix, q: Vector) -> None:
        self.M, self.q, self._magnitudes = M, q, abs(M)
        self.units = _equilibrated(M)
        self.scale = largest(np.minimum(self.units * q, 0))
        """The violation at x = 0, once M is equilibrated."""

    def error(self, x: Vector) -> float:
        """The largest |min(x[i], z[i])| for z = M x + q, each relative to its own size; or the gap.

        The gap x'|z| / x'|q| catches errors that are small in each row but add up, as on a mesh.
        """
        z, terms = self.M @ x + self.q, self._magnitudes @ x + np.abs(self.q)
        z_size = np.minimum(self.scale / self.units, 1 + terms)
        x_size = np.minimum(self.scale * self.units, 1)
        excused = np.minimum(ROUNDING * terms, MOST_EXCUSED * z_size)
        z -= np.clip(z, -excused, excused)
        products = x @ np.abs(z)
        gap = products / (x @ np.abs(self.q)) if products else 0.0
        return largest(np.append(np.minimum(x / x_size, z / z_size), gap))


class LCPForm:
    def __init__(self, problem: Complementarity, system: DefiniteShifted | GeneralShifted) -> None:
        self._M, self._q, self._system = problem.M, problem.q, system
        self._units = problem.units

    def start(self, distance: float) -> Point:
        """A central point, `distance` times the size of q; x is larger still if M⁻¹q is."""
        units = self._units
        x_size = z_size = largest(units * self._q)
        with suppress(FactorizationError):
            self._system.factorize(PROBE_SHIFT / units**2)
            reach = largest(self._system.solve(self._q) / units)
            if z_size < reach < FURTHEST_REACH * z_size:
                x_size = reach
        x_size = max(x_size, distance * z_size)
        return Point(NOTHING, x_size * units, NOTHING, distance * z_size / units)

    def evaluate(self, point: Point) -> State:
        rho = self._q + self._M @ point.s - point.z
        return State(point, rho, NOTHING, NOTHING, gamma=float(point.s @ point.z))

    def linearize(self, state: State) -> Newton:
        """-M dx + dz = ρ and Z dx + X dz = change give (M + Z/X) dx = change/x - ρ."""
        x, z = state.point.s, state.point.z
        shift = z / x
        self._system.factorize(shift)

        def direction(change: Vector, mu: float = 0.0) -> Point:
            rhs = change / x - state.primal
            dx = self._system.solve(rhs)
            dx += self._system.solve(rhs - self._M @ dx - shift * dx)
            return Point(NOTHING, dx, NOTHING, (change - z * dx) / x)

        return direction

    def measure(self, state: State) -> Measures:
        """The objective is x'(M x + q), and 0 is the bound on it."""
        objective = state.gamma + float(state.point.s @ state.primal)
        return Measures(objective, 0.0, float(np.abs(state.primal).sum()), 0.0, state.gamma)

    def iterate(self, point: Point) -> Iterate:
        return Iterate(x=point.s, w=NOTHING, y=NOTHING, z=point.z)


def _equilibrated(M: Matrix) -> Vector:
    """A diagonal U for which U M U, which is monotone if M is, has entries of at most about 1."""
    entries, units = M.tocoo(), np.ones(M.shape[0])
    for _ in range(EQUILIBRATION_PASSES):
        sizes = np.abs(entries.data) * units[entries.row] * units[entries.col]
        extreme = np.zeros_like(units)
        np.maximum.at(extreme, entries.row, sizes)
        np.maximum.at(extreme, entries.col, sizes)
        units /= np.sqrt(np.where(extreme > 0, extreme, 1))
    return units
