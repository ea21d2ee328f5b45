"""A symmetric matrix from one entry of each pair."""

from libc.stdint cimport int64_t

import numpy as np
import scipy.sparse as sp

from ...model import MAX_INDEX, Mirrored


def is_ordered_triangle(const int[:] first, const int[:] second):
    """Whether the pairs keep to one triangle and rise by rows or by columns, so none repeats."""
    cdef bint upper = True, lower = True, by_first = True, by_second = True
    cdef int64_t i, j, last_i = -1, last_j = -1
    cdef Py_ssize_t k
    for k in range(first.shape[0]):
        i, j = first[k], second[k]
        upper &= i <= j
        lower &= i >= j
        by_first &= (i > last_i) | ((i == last_i) & (j > last_j))
        by_second &= (j > last_j) | ((j == last_j) & (i > last_i))
        if not ((upper or lower) and (by_first or by_second)):
            return False
        last_i, last_j = i, j
    return True


def mirrored(const int[:] first, const int[:] second, const double[:] values, int n, double share):
    """Off the diagonal, both entries get this share of the value.

    An ordered triangle yields sorted columns. A pair that repeats is stored again.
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
    return Mirrored(sp.csc_array((*result, narrow[: n + 1]), shape=(n, n)))
