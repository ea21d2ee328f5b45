"""Scaling that comes out the same whatever units the model is in (Curtis and Reid, 1972)."""

from __future__ import annotations

import numpy as np
import scipy.sparse as sp

from ..arrays import Vector, where
from ..model import Model


def least_squares_scaling(model: Model) -> tuple[Vector, Vector, float]:
    """Powers of 2 for the rows, the columns and the objective. They minimise the sum of the squared
    logarithms of the entries of A, of c, and of the diagonal of Q.
    """
    from scipy.sparse.linalg import lsqr

    assert model.Q is not None
    (m, n), A, squares = model.A.shape, model.A.tocoo(), model.Q.diagonal()
    rows, columns, objective = np.split(np.arange(m + n + 1), [m, m + n])
    priced, curved = where(model.c != 0), where(squares != 0)
    pick = sp.eye_array(m + n + 1, format="csr")
    factors = sp.vstack(
        [
            pick[rows[A.row]] + pick[columns[A.col]],
            pick[objective.repeat(len(priced))] + pick[columns[priced]],
            pick[objective.repeat(len(curved))] + 2 * pick[columns[curved]],
        ]
    )
    sizes = np.log2(np.abs(np.concatenate([A.data, model.c[priced], squares[curved]])))
    scales = np.exp2(np.rint(lsqr(factors, -sizes)[0]))
    return scales[rows], scales[columns], float(scales[-1])
