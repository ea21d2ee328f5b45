"""Sparse matrices from parts that are known to be sound.

On a small matrix SciPy takes longer to check its arguments than a factorisation takes.
"""

from __future__ import annotations

import numpy as np
import scipy.sparse as sp

from ...arrays import Indices, Mask, Matrix, Vector
from ._selection import off_the_diagonal, within

_BLANK = vars(sp.csc_array((np.empty(0), np.empty(0, np.int32), np.zeros(2, np.int32)), (1, 1)))


def compressed(values: Vector, rows: Indices, starts: Indices, height: int) -> Matrix:
    """Made in the way that a pickled matrix is."""
    A: Matrix = object.__new__(sp.csc_array)
    shape = int(height), len(starts) - 1
    vars(A).update(_BLANK, data=values, indices=rows, indptr=starts, _shape=shape)
    return A


def submatrix(A: Matrix, rows: Mask, columns: Mask) -> Matrix:
    return compressed(*within(A, rows, columns))


def off_diagonal(Q: Matrix) -> Matrix:
    return compressed(*off_the_diagonal(Q), Q.shape[0])


def diagonal_matrix(values: Vector) -> Matrix:
    places = np.arange(len(values) + 1, dtype=np.int32)
    return compressed(values, places[:-1], places, len(values))
