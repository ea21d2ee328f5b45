"""Guessing the face of x >= 0 that a path is heading for, and the solution on it.

The iterates alone can fail to finish. Where x[i] and z[i] both vanish they fall only as √μ, and if
x'|q| is 0 at the solution, the relative gap closes only on the boundary itself.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from ..arrays import Mask, Vector
from ..linalg.cholesky.factor import FactorizationError
from ..linalg.kkt.shifted import DefiniteShifted, GeneralShifted
from ..path.point import State
from .lcp_form import Complementarity

# Shifts of the equilibrated diagonal. The first leaves an x free, yet picks the nearest of many
# solutions; the second holds an x at 0.
FREE, HELD = 1e-12, 1e30
# Each pass removes what the shift and rounding left of the last.
PASSES = 3
# A solve on a face costs a factorisation, so the next waits until μ has fallen by this factor.
RETRY = 1e-2


class Faces:
    """Follows the iterates of one run. Its guesses are nonnegative, and are still to be checked."""

    def __init__(self, problem: Complementarity, system: DefiniteShifted | GeneralShifted) -> None:
        self._problem, self._system = problem, system
        self._last: State | None = None
        self._support = np.zeros(len(problem.q), np.bool_)
        self._due = math.inf

    def guesses(self, state: State) -> Iterator[Vector]:
        """The iterate with its vanishing x set to 0; then, if that face has settled, its solution.

        In one step, an x that stays positive keeps its size while its z falls. Any other falls at
        least as fast as its z. The test lies between the two, and does not depend on units.
        """
        last, self._last = self._last, state
        if last is None:
            return
        x, z = state.point.s, state.point.z
        support = x / last.point.s > np.sqrt(z / last.point.z)
        has_settled, self._support = np.array_equal(support, self._support), support
        x = np.where(support, x, 0)
        yield x
        if has_settled and state.average < self._due:
            self._due = RETRY * state.average
            with suppress(FactorizationError):
                yield self._solved(x, support)

    def _solved(self, x: Vector, support: Mask) -> Vector:
        """x moved so that z is 0 on the support.

        No entry more than doubles: a face that holds no solution would send x so far out that
        rounding hid its errors.
        """
        problem, limit = self._problem, 2 * x
        self._system.factorize(np.where(support, FREE, HELD) / problem.units**2)
        for _ in range(PASSES):
            z = np.where(support, problem.M @ x + problem.q, 0)
            x = np.clip(x - self._system.solve(z), 0, limit)
        return x
