"""The equations of Exercise 18.8, for a matrix Q with orthonormal columns.

    Q x + t₊ - t₋ = b,    Q'y = 0,    z₊ = e - y,    z₋ = e + y

A `Point` holds s = (t₊, t₋) and, as their partners, z = (z₊, z₋).
"""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

import numpy as np

from ..arrays import Vector, norm
from ..events import Iterate
from ..linalg.cholesky.factor import FactorizationError
from ..path.point import NOTHING, Measures, Newton, Point, State
from ..runtime.background import BackgroundCall
from ..runtime.checkpoints import paced
from ..runtime.threads import on_one_thread

# A column is a combination of earlier ones if what they leave of it is below this fraction of the
# combination's terms: the rounding of a table saved with 15 digits.
DEPENDENT = 1e-14
# An eigenvalue below this fraction of the largest is rounding error.
LEAST_EIGENVALUE = 1e-16
# Nanoseconds for a multiplication in a product with a vector, and in one with a matrix.
PER_VECTOR_TERM, PER_MATRIX_TERM = 1, 0.05


class Basis(NamedTuple):
    """A[:, kept] = Q R. Every other column of A is a combination of kept ones before it."""

    Q: Vector
    R: Vector
    kept: list[int]


def orthonormalize(A: Vector) -> Basis:
    """Gram-Schmidt, twice for each column. Unlike pivoted QR, it keeps the first of collinear
    columns, so the choice is the user's.
    """
    m, n = A.shape
    Q, R = np.empty((m, min(m, n)), order="F"), np.zeros((min(m, n), min(m, n)))
    lengths = np.linalg.norm(A, axis=0)
    kept: list[int] = []
    for j in paced(n, "orthogonalising", 2 * PER_VECTOR_TERM * A.size):
        if (rank := len(kept)) == m:
            break
        rest = A[:, j].copy()
        R[:rank, rank] = 0
        for _ in range(2):
            overlap = rest @ Q[:, :rank]
            rest -= Q[:, :rank] @ overlap
            R[:rank, rank] += overlap
        combination = np.linalg.solve(R[:rank, :rank], R[:rank, rank])
        if (length := norm(rest)) > DEPENDENT * (lengths[j] + np.abs(combination) @ lengths[kept]):
            Q[:, rank], R[rank, rank] = rest / length, length
            kept.append(j)
    return Basis(Q[:, : len(kept)], R[: len(kept), : len(kept)], kept)


class L1Form:
    def __init__(self, Q: Vector, b: Vector) -> None:
        self._Q, self._b = Q, b

    def start(self) -> Point:
        """The least-squares fit and y = 0, which are feasible: part (g)."""
        x = self._b @ self._Q
        residual = self._b - self._Q @ x
        t = np.maximum(np.append(residual, -residual), 0) + np.abs(residual).mean()
        return Point(x, t, np.zeros_like(residual), np.ones_like(t))

    def evaluate(self, point: Point) -> State:
        above, below = point.s.reshape(2, -1)
        rho = self._b - self._Q @ point.x - above + below
        return State(point, rho, NOTHING, -point.y @ self._Q, gamma=float(point.s @ point.z))

    def linearize(self, state: State) -> Newton:
        """Parts (h) and (i): with W = (T₊/Z₊ + T₋/Z₋)⁻¹, a weighted least-squares problem.

        Q dx + W⁻¹ dy = g and Q'dy = σ give (Q'W Q) dx = Q'W g - σ.
        """
        Q, t, z = self._Q, state.point.s, state.point.z
        weight = 1 / (t / z).reshape(2, -1).sum(axis=0)
        work = PER_MATRIX_TERM * (len(Q) + 10 * Q.shape[1]) * Q.shape[1] ** 2
        decompose = partial(on_one_thread, partial(_eigensystem, Q, weight))
        values, vectors = BackgroundCall(decompose, "factorising", work).value
        values = np.maximum(values, LEAST_EIGENVALUE * values.max(initial=0))

        def direction(change: Vector, mu: float = 0.0) -> Point:
            above, below = (change / z).reshape(2, -1)
            dx, dy = np.zeros_like(values), weight * (state.primal - above + below)
            for _ in range(2):  # The second pass is a refinement.
                step = vectors @ ((dy @ Q - state.dual) @ vectors / values)
                dx, dy = dx + step, dy - weight * (Q @ step)
            dz = np.append(-dy, dy)
            return Point(dx, (change - t * dz) / z, dy, dz)

        return direction

    def measure(self, state: State) -> Measures:
        point = state.point
        rho, sigma = float(np.abs(state.primal).sum()), float(np.abs(state.dual).sum())
        return Measures(float(point.s.sum()), float(self._b @ point.y), rho, sigma, state.gamma)

    def iterate(self, point: Point) -> Iterate:
        return Iterate(x=point.x, w=point.s, y=point.y, z=point.z)


def _eigensystem(Q: Vector, weight: Vector) -> tuple[Vector, Vector]:
    """That of Q'W Q."""
    weighted = Q * np.sqrt(weight)[:, None]
    if not np.isfinite(normal := weighted.T @ weighted).all():
        raise FactorizationError("the weights overflowed")
    return np.linalg.eigh(normal)
