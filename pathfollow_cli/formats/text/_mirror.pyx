"""A symmetric matrix from one entry of each pair."""

from libc.stdint cimport int64_t

import numpy as np
import scipy.sparse as sp

from ...validation.matrices import MAX_INDEX


def mirrored(const int[:] first, const int[:] second, const double[:] values, int n, double share):
    """Off the diagonal, both entries get this share of the value.

    The columns are sorted. A pair that repeats is stored again, in the order given on both sides of
    the diagonal, so that its two sums are equal to the last bit.
    """
    starts = np.zeros(n + 2, np.int64)  # one place ahead, so that they end as the starts
    cdef int64_t[::1] start = starts
    cdef Py_ssize_t i, j, k
    cdef double value
    for k in range(values.shape[0]):
        start[first[k] + 2] += 1
        start[second[k] + 2] += first[k] != second[k]
    for j in range(n):
        start[j + 2] += start[j + 1]
    result = np.empty(start[n + 1]), np.empty(start[n + 1], np.int32)
    cdef double[::1] entries = result[0]
    cdef int[::1] rows = result[1]
    for k in range(values.shape[0]):
        i, j = first[k], second[k]
        value = values[k] if i == j else share * values[k]
        entries[start[j + 1]], rows[start[j + 1]] = value, i
        start[j + 1] += 1
        if i != j:
            entries[start[i + 1]], rows[start[i + 1]] = value, j
            start[i + 1] += 1
    # Given wide starts, SciPy would widen the rows to match.
    narrow = starts.astype(np.int32) if start[n] <= MAX_INDEX else starts
    Q = sp.csc_array((*result, narrow[: n + 1]), shape=(n, n))
    return Q if Q.has_sorted_indices else sp.csc_array(Q.T)  # Transposing sorts by counting.
