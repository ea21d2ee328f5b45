"""From a fit that is nearly the best to one that passes through as many points as it has terms.

Along any line of fits the objective is Σ |rᵢ - t vᵢ|, which is least at a weighted median of the
rᵢ / vᵢ, where one more residual is 0. So n searches, each along a line that keeps the zeros so far,
reach a vertex and never go uphill. The same search along an edge of that vertex is a step of the
simplex method of Barrodale and Roberts (SIAM J. Numer. Anal. 10, 1973).
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from ..arrays import Indices, Vector, largest, where
from ..runtime.checkpoints import checkpoint, paced
from .common import ROUNDING

# A row that moves at less than this share of the fastest one's rate may not be moving at all.
LEAST_PIVOT = 1e-11
# An edge leads downhill if the dual of the row that it releases exceeds 1 by this much.
LEAST_SLOPE = 1e-10
# From an interior optimum few exchanges are needed. This many for each term end any cycle.
EXCHANGES = 20
# Each refinement gains the digits that the condition number leaves: two or more, as `DEPENDENT`
# bounds that number.
REFINEMENTS = 10
# A coefficient is 0 if a change of this fraction in the last refinement's terms could make it so.
VANISHED = 1e-13
PHASE = "going to a vertex"
# Nanoseconds in a move, for a row and an entry of Q; and in a refinement, for an entry of B.
PER_ROW, PER_TERM, PER_ENTRY = 150, 2, 500


class Walk:
    """The residuals of a fit by the orthonormal columns of Q, and the rows that it holds at 0.

    Once row k is chosen, Q[rows[k]] @ edges is the kth unit vector. So a move along column k of
    `edges` releases that row and no other.
    """

    def __init__(self, Q: Vector, residuals: Vector, y: Vector, noise: float) -> None:
        """y is a dual point that is nearly optimal, and a residual below `noise` may be 0."""
        self._Q, self._residuals, self._y, self._noise = Q, residuals.copy(), y, noise
        self._edges = np.eye(Q.shape[1])
        self.rows: Indices = np.zeros(Q.shape[1], np.int32)
        self._move_work = PER_ROW * len(Q) + PER_TERM * Q.size

    def reach_vertex(self, must_stop: Callable[[], object]) -> bool:
        for k in paced(len(self.rows), PHASE, self._move_work):
            if must_stop():
                return False
            self._move(k)
        return True

    def descend(self, must_stop: Callable[[], object]) -> None:
        """Exchange rows until the duals prove the vertex optimal, or an exchange goes nowhere."""
        for _ in paced(EXCHANGES * len(self.rows), PHASE, self._move_work):
            slopes = np.abs(self.duals()[self.rows]) - 1
            k = int(np.argmax(slopes))
            if slopes[k] <= LEAST_SLOPE or must_stop() or self._move(k) <= self._noise:
                return

    def duals(self) -> Vector:
        """y with Q'y = 0 that has the residuals' signs. A tied row keeps its interior value."""
        y = np.where(np.abs(self._residuals) > self._noise, np.sign(self._residuals), self._y)
        for _ in range(2):  # The second pass is a refinement.
            y[self.rows] -= y @ self._Q @ self._edges
        return y

    def _move(self, k: int) -> float:
        """Go to the best fit on edge k. Returns the size of the residual that this makes 0."""
        edge, rates = self._edges[:, k].copy(), self._Q @ self._edges[:, k]
        moving = where(np.abs(rates) > LEAST_PIVOT * largest(rates))
        steps = self._residuals[moving] / rates[moving]
        row = self.rows[k] = moving[_weighted_median(steps, np.abs(rates[moving]))]
        residual = float(self._residuals[row])
        self._residuals -= residual / rates[row] * rates
        edge /= rates[row]
        self._edges -= np.outer(edge, self._Q[row] @ self._edges)
        self._edges[:, k] = edge
        return abs(residual)


def _weighted_median(values: Vector, weights: Vector) -> int:
    """The position of a value that has at most half of the weight on either side."""
    order = np.argsort(values)
    below = np.cumsum(weights[order])
    return int(order[np.searchsorted(below, below[-1] / 2)])


def interpolate(B: Vector, b: Vector) -> Vector | None:
    """The x with B x = b, or None if no x is found that misses only by its own rounding.

    Refinement with exact residuals converges to the last digit, so a whole x comes out whole.
    """
    x = np.zeros_like(b)
    try:
        inverse = np.linalg.inv(B)
        residual = b
        for _ in range(REFINEMENTS):
            checkpoint(PHASE, work=PER_ENTRY * B.size)
            correction = np.linalg.solve(B, residual)
            x, previous = x + correction, x
            if (x == previous).all():
                break
            residual = _exact_residual(B, x, b)
        # The exception is 0, which has no last digit: each pass only brings it closer.
        error_bound = VANISHED * np.abs(inverse) @ (np.abs(B) @ np.abs(correction))
        for guess in (np.where(np.abs(x) <= error_bound, 0, x), x):
            size = largest(np.abs(B) @ np.abs(guess))
            if largest(_exact_residual(B, guess, b)) <= ROUNDING * size:
                return guess
    except (np.linalg.LinAlgError, OverflowError):
        pass
    return None


def _exact_residual(B: Vector, x: Vector, b: Vector) -> Vector:
    """b - B x, rounded once: a product of halves is exact, and so is `fsum`."""
    terms = np.column_stack([b, *(-left * right for left in _halves(B) for right in _halves(x))])
    if not np.isfinite(terms).all():
        raise OverflowError
    return np.array([math.fsum(row.tolist()) for row in terms])


def _halves(values: Vector) -> tuple[Vector, Vector]:
    """Two parts that sum to the values, each with at most 26 significant bits."""
    fractions, exponents = np.frexp(values)
    high = np.ldexp(np.rint(np.ldexp(fractions, 26)), exponents - 26)
    return high, values - high
