"""Sparse matrices from parts that are known to be sound.

On a small matrix SciPy takes longer to check its arguments than a factorisation takes.
"""

from __future__ import annotations

import numpy as np
import scipy.sparse as sp

from ..arrays import Indices, Mask, Matrix, Vector, lengths_of

_BLANK = vars(sp.csc_array((np.empty(0), np.empty(0, np.int32), np.zeros(2, np.int32)), (1, 1)))


def compressed(values: Vector, rows: Indices, starts: Indices, height: int) -> Matrix:
    """Made in the way that a pickled matrix is."""
    A: Matrix = object.__new__(sp.csc_array)
    shape = int(height), len(starts) - 1
    vars(A).update(_BLANK, data=values, indices=rows, indptr=starts, _shape=shape)
    return A


def submatrix(A: Matrix, rows: Mask, columns: Mask) -> Matrix:
    values, indices, starts = _kept(A, rows[A.indices] & columns.repeat(lengths_of(A)))
    places = rows.cumsum(dtype=np.int32) - 1
    starts = np.concatenate([starts[:-1][columns], starts[-1:]])
    return compressed(values, places[indices], starts, int(np.count_nonzero(rows)))


def off_diagonal(Q: Matrix) -> Matrix | None:
    """None if Q is diagonal."""
    is_off = Q.indices != np.arange(Q.shape[1], dtype=np.int32).repeat(lengths_of(Q))
    return compressed(*_kept(Q, is_off), Q.shape[0]) if is_off.any() else None


def _kept(A: Matrix, is_kept: Mask) -> tuple[Vector, Indices, Indices]:
    before = np.zeros(len(is_kept) + 1, np.int32)
    is_kept.cumsum(out=before[1:])
    return A.data[is_kept], A.indices[is_kept], before[A.indptr]
