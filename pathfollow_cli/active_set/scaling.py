"""Scaling that comes out the same whatever units the model is in (Curtis and Reid, 1972)."""

from __future__ import annotations

import numpy as np
import scipy.sparse as sp

from ..arrays import DoubleDouble, Matrix, Vector, where
from ..linalg.sparse.compressed import diagonal_matrix
from ..model import ContinuousModel


class ScaledProblem:
    """Minimise  c'x + x'Qx/2  subject to  lower <= Kx <= upper,  where K = [I; A].

    Every factor is a power of 2, so the scaling loses no digits.
    """

    def __init__(self, model: ContinuousModel) -> None:
        assert model.Q is not None
        rows, self.columns, weight = _least_squares_factors(model.A, model.c, model.Q.diagonal())
        weight, S = model.sign * weight, diagonal_matrix(self.columns)
        self.c, self.Q = weight * model.c * self.columns, sp.csc_array(weight * (S @ model.Q @ S))
        A = diagonal_matrix(rows) @ model.A @ S
        self.K = sp.csc_array(sp.vstack([sp.eye_array(len(model.c)), A]))
        self.lower = np.append(model.lower / self.columns, model.row_lower * rows)
        self.upper = np.append(model.upper / self.columns, model.row_upper * rows)
        self._duals = rows / weight

    def scale(self, x: Vector, duals: Vector) -> tuple[Vector, Vector]:
        """x and the multipliers of Kx, without those that are outweighed by their slack."""
        x, multipliers = x / self.columns, np.append(np.zeros(len(x)), duals / self._duals)
        multipliers[: len(x)] = self.c + self.Q @ x - multipliers @ self.K
        slack = np.where(multipliers > 0, self.K @ x - self.lower, self.upper - self.K @ x)
        return x, np.where(slack < np.abs(multipliers), multipliers, 0)

    def unscale(
        self, x: DoubleDouble, multipliers: DoubleDouble
    ) -> tuple[DoubleDouble, DoubleDouble]:
        return x * self.columns, multipliers[:, len(self.c) :] * self._duals


def _least_squares_factors(A: Matrix, c: Vector, squares: Vector) -> tuple[Vector, Vector, float]:
    """For the rows, the columns and the objective. They minimise the sum of the squared logarithms
    of the entries of A, of c, and of the diagonal of Q.
    """
    from scipy.sparse.linalg import lsqr

    (m, n), entries = A.shape, A.tocoo()
    priced, curved = where(c != 0), where(squares != 0)
    unknown = sp.eye_array(m + n + 1, format="csr")
    row, column, objective = unknown[:m], unknown[m:-1], unknown[np.full(n, -1)]
    exponents = [
        row[entries.row] + column[entries.col],
        (objective + column)[priced],
        (objective + 2 * column)[curved],
    ]
    sizes = np.log2(np.abs(np.concatenate([entries.data, c[priced], squares[curved]])))
    factors = np.exp2(np.rint(lsqr(sp.vstack(exponents), -sizes)[0]))
    return factors[:m], factors[m:-1], float(factors[-1])
