"""The array types that every part shares. Kernels rely on these exact element types."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

if TYPE_CHECKING:
    import scipy.sparse as sp

Vector: TypeAlias = "np.ndarray[tuple[int, ...], np.dtype[np.float64]]"
DoubleDouble: TypeAlias = Vector
"""A vector with twice the digits: two rows, of which the second is the first's rounding error."""
Indices: TypeAlias = "np.ndarray[tuple[int, ...], np.dtype[np.int32]]"
Offsets: TypeAlias = "np.ndarray[tuple[int, ...], np.dtype[np.int64]]"
Mask: TypeAlias = "np.ndarray[tuple[int, ...], np.dtype[np.bool_]]"
Words: TypeAlias = "np.ndarray[tuple[int, ...], np.dtype[np.str_]]"
Matrix: TypeAlias = "sp.csc_array[np.float64]"
"""Compressed columns with int32 indices, sorted, with no duplicates and no stored zeros."""


def largest(values: Vector) -> float:
    """The sup-norm; 0 for an empty vector."""
    sizes = np.abs(values)
    return float(sizes.item(sizes.argmax())) if sizes.size else 0.0  # `max` is slower to start.


def where(mask: Mask) -> Indices:
    """The positions at which the mask holds."""
    return mask.nonzero()[0].astype(np.int32)


def norm(values: Vector) -> float:
    """The 2-norm."""
    return math.sqrt(values.dot(values))


def lengths_of(A: Matrix) -> Indices:
    """How many entries each column has."""
    return A.indptr[1:] - A.indptr[:-1]
