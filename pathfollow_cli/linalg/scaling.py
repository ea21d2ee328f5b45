"""A model's matrix made ready for the solvers: scaled, and given slack columns."""

from __future__ import annotations

import numpy as np
import scipy.sparse as sp

from ..arrays import Indices, Matrix, Vector
from ._scaling import geometric_scaling

# Further passes hardly narrow the range of the entries.
SCALING_PASSES = 2


def scaled_by_powers_of_two(A: Matrix) -> tuple[Vector, Vector, Vector]:
    """A's values when scaled, with no rounding; and the factors of its rows and its columns."""
    row_scale, column_scale = (
        np.exp2(np.rint(np.log2(factors))) for factors in geometric_scaling(A, SCALING_PASSES)
    )
    values = A.data * row_scale[A.indices]
    values *= np.repeat(column_scale, np.diff(A.indptr))
    return values, row_scale, column_scale


def with_unit_columns(A: Matrix, values: Vector, rows: Indices, entry: float) -> Matrix:
    """A's pattern holding `values`, then a column with one entry for each of the rows."""
    indptr = np.append(A.indptr, A.nnz + np.arange(1, len(rows) + 1, dtype=np.int32))
    parts = np.append(values, np.full(len(rows), entry)), np.append(A.indices, rows), indptr
    return sp.csc_array(parts, shape=(A.shape[0], A.shape[1] + len(rows)))
