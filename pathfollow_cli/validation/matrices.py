"""A caller's sparse matrix, in any of SciPy's formats, as compressed columns.

SciPy trusts the indices in its own conversions, and remembers whether they were sorted even after
they are written to. So only the raw arrays are read here, and they are checked first.
"""

from __future__ import annotations

from itertools import chain
from typing import Any, cast

import numpy as np
import scipy.sparse as sp

from ..arrays import Matrix
from ._checks import is_canonical

# Kernels index rows, columns and nonzeros with 32-bit integers.
MAX_INDEX = 2**31 - 1

_TYPES = (np.float64, np.int32, np.int32)


def as_matrix(label: str, A: Any) -> Matrix:
    """`A` itself if it is a `Matrix` already, and otherwise a new one; or ValueError."""
    matrix: Matrix = A
    if _is_matrix(A):
        return matrix
    matrix = cast("Matrix", rebuilt(label, A).tocsc())
    if matrix.nnz > MAX_INDEX:
        raise ValueError(f"{label} has more than {MAX_INDEX} nonzeros")
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    matrix.data = matrix.data.astype(np.float64, copy=False)
    matrix.indices = matrix.indices.astype(np.int32, copy=False)
    matrix.indptr = matrix.indptr.astype(np.int32, copy=False)
    if not np.isfinite(matrix.data).all():
        raise ValueError(f"{label} holds NaN or infinity")
    return matrix


def rebuilt(label: str, A: Any) -> Any:
    """A new sparse matrix with the entries of `A`, on which SciPy is safe; or ValueError."""
    if len(A.shape) != 2:
        raise ValueError(f"{label} must be a matrix, but has shape {A.shape}")
    if max(A.shape) > MAX_INDEX:
        raise ValueError(f"{label} has more than {MAX_INDEX} rows or columns")
    try:
        return _REBUILDERS[A.format](A)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{label} is not a valid {A.format} matrix: {error}") from None


def private_copy(A: Matrix) -> Matrix:
    """As `A.copy()`, without the checks that take as long as a pivot on a small model."""
    copy = object.__new__(sp.csc_array)
    vars(copy).update(vars(A), data=A.data.copy(), indices=A.indices.copy(), indptr=A.indptr.copy())
    return copy


def _is_matrix(A: Any) -> bool:
    if type(A) is not sp.csc_array or max(A.shape) > MAX_INDEX:
        return False
    for part, kind in zip((A.data, A.indices, A.indptr), _TYPES, strict=True):
        if not (type(part) is np.ndarray and part.dtype == kind and part.ndim == 1):
            return False
        if not (part.flags.c_contiguous and part.flags.aligned):
            return False
    return is_canonical(A)


def _compressed(A: Any) -> Any:
    """By rows, by columns, or by rows of blocks."""
    is_blocked, is_by_columns = A.format == "bsr", A.format == "csc"
    data = _numbers(A.data, 3 if is_blocked else 1)
    lines, length = reversed(A.shape) if is_by_columns else A.shape
    if is_blocked:
        _, height, width = data.shape
        if not (height and width) or lines % height or length % width:
            raise ValueError(f"blocks of {height} by {width} do not fill the shape {A.shape}")
        lines, length = lines // height, length // width
    starts = _indices("indptr", A.indptr, len(data) + 1)
    if len(starts) != lines + 1 or starts[0] or (starts[1:] < starts[:-1]).any():
        raise ValueError(f"indptr must have {lines + 1} entries, start at 0 and never fall")
    if np.shape(A.indices) != (len(data),):
        raise ValueError("indices and data differ in length")
    indices = _indices("indices", A.indices[: starts[-1]], length)
    kind = sp.bsr_array if is_blocked else sp.csc_array if is_by_columns else sp.csr_array
    return kind((data[: starts[-1]], indices, starts), shape=A.shape)


def _triplets(shape: tuple[int, int], values: Any, rows: Any, columns: Any) -> Any:
    places = _indices("the rows", rows, shape[0]), _indices("the columns", columns, shape[1])
    return sp.coo_array((_numbers(values, 1), places), shape=shape)


def _coordinates(A: Any) -> Any:
    rows, columns = A.coords
    return _triplets(A.shape, A.data, rows, columns)


def _lists(A: Any) -> Any:
    lengths = [len(row) for row in A.rows]
    if len(lengths) != A.shape[0] or lengths != [len(row) for row in A.data]:
        raise ValueError("rows and data must have a list for each row, of the same length in both")
    rows = np.repeat(np.arange(len(lengths)), lengths)
    return _triplets(A.shape, [*chain(*A.data)], rows, [*chain(*A.rows)])


def _keys(A: Any) -> Any:
    keys = list(A.keys())
    return _triplets(A.shape, [*A.values()], [i for i, _ in keys], [j for _, j in keys])


def _diagonals(A: Any) -> Any:
    """A diagonal may lie outside the matrix, and then holds nothing."""
    data, offsets = _numbers(A.data, 2), _integers("offsets", A.offsets)
    if len(offsets) != len(data):
        raise ValueError("offsets and data differ in length")
    inside = (-A.shape[0] < offsets) & (offsets < A.shape[1])
    return sp.dia_array((data[inside], offsets[inside].astype(np.int32)), shape=A.shape)


_REBUILDERS = {
    **dict.fromkeys(("csc", "csr", "bsr"), _compressed),
    "coo": _coordinates,
    "lil": _lists,
    "dok": _keys,
    "dia": _diagonals,
}


def _numbers(values: Any, dimensions: int) -> Any:
    """A copy in doubles. Booleans stay so, because one that is repeated is still 1."""
    array = np.asarray(values)
    if array.dtype.kind not in "biuf" or np.any(getattr(values, "mask", False)):
        is_complex = array.dtype.kind == "c"
        raise ValueError("it is complex" if is_complex else "data must hold real numbers")
    if array.ndim != dimensions:
        raise ValueError(f"data has shape {array.shape}")
    return array.astype(bool if array.dtype == bool else np.float64, order="C")


def _integers(name: str, values: Any) -> Any:
    array = np.asarray(values)
    if array.ndim != 1 or (array.size and array.dtype.kind not in "iu"):
        raise ValueError(f"{name} must be a vector of integers")
    return array


def _indices(name: str, values: Any, limit: int) -> Any:
    """A copy, if all are at least 0 and below the limit."""
    array = _integers(name, values)
    for index in (array.min(), array.max()) if array.size else ():
        if not 0 <= index < limit:
            raise ValueError(f"{index} in {name} is outside the range 0 to {limit - 1}")
    return array.astype(np.int32 if limit <= MAX_INDEX else np.int64)
