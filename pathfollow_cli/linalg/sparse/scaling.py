"""A model's matrix made ready for the solvers: scaled, and given slack columns."""

from __future__ import annotations

import numpy as np

from ...arrays import Indices, Matrix, Offsets, Vector, lengths_of
from ...validation._checks import extremes
from ._products import diagonal
from ._scaling import geometric_scaling, level_curvature, round_and_apply
from .compressed import compressed

# Further passes hardly narrow the range of the entries.
SCALING_PASSES = 2
# An entry is negligible if it is below this, and below this share of its row and of its column.
NEGLIGIBLE = 1e-10
# How far Q has a say in the factors, from 0 to 1.
CURVATURE_WEIGHT = 0.5


def scale_factors(A: Matrix) -> tuple[Vector, Vector]:
    """Of the rows and the columns. They ignore negligible entries, which would drag them off."""
    if extremes(A.data)[0] < NEGLIGIBLE:
        (m, n), rows, sizes = A.shape, A.indices, np.abs(A.data)
        columns = np.repeat(np.arange(n), lengths_of(A))
        shares = sizes / _largest_of_each(sizes, rows, m)
        shares /= _largest_of_each(shares, columns, n)
        A = A.copy()
        A.data[np.maximum(sizes, shares) < NEGLIGIBLE] = 0
        A.eliminate_zeros()
    return geometric_scaling(A, SCALING_PASSES)


def _largest_of_each(sizes: Vector, lines: Indices | Offsets, count: int) -> Vector:
    """For each entry, the largest in its line."""
    largest = np.zeros(count)
    np.maximum.at(largest, lines, sizes)
    return largest[lines]


def scaled_by_powers_of_two(A: Matrix, Q: Matrix | None = None) -> tuple[Vector, Vector, Vector]:
    """A's values when scaled, with no rounding; and the factors of its rows and its columns.

    A column that Q curves is drawn toward the scale at which all such columns curve alike.
    """
    row_scale, column_scale = scale_factors(A)
    if Q is not None and Q.nnz:
        level_curvature(A, diagonal(Q), CURVATURE_WEIGHT, row_scale, column_scale)
    return round_and_apply(A, row_scale, column_scale), row_scale, column_scale


def with_unit_columns(A: Matrix, values: Vector, rows: Indices, entry: float) -> Matrix:
    """A's pattern holding `values`, then a column with one entry for each of the rows."""
    indptr = np.append(A.indptr, A.nnz + np.arange(1, len(rows) + 1, dtype=np.int32))
    parts = np.append(values, np.full(len(rows), entry)), np.append(A.indices, rows), indptr
    return compressed(*parts, A.shape[0])


def scaled_hessian(Q: Matrix, scale: Vector, sign: float, size: int) -> Matrix:
    """sign S Q S for S = diag(scale), with empty rows and columns added up to this size."""
    values = sign * Q.data * scale[Q.indices] * np.repeat(scale, lengths_of(Q))
    starts = np.concatenate([Q.indptr, Q.indptr[-1:].repeat(size - len(scale))])
    return compressed(values, Q.indices, starts, size)
