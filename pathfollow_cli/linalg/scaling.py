"""A model's matrix made ready for the solvers: scaled, and given slack columns."""

from __future__ import annotations

import numpy as np
import scipy.sparse as sp

from ..arrays import Indices, Matrix, Vector

# Further passes hardly narrow the range of the entries.
SCALING_PASSES = 2


def with_unit_columns(A: Matrix, values: Vector, rows: Indices, entry: float) -> Matrix:
    """A's pattern holding `values`, then a column with one entry for each of the rows."""
    indptr = np.append(A.indptr, A.nnz + np.arange(1, len(rows) + 1, dtype=np.int32))
    parts = np.append(values, np.full(len(rows), entry)), np.append(A.indices, rows), indptr
    return sp.csc_array(parts, shape=(A.shape[0], A.shape[1] + len(rows)))
