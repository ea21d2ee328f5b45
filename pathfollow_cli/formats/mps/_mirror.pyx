"""A symmetric matrix from one entry of each pair."""

from libc.stdint cimport int64_t

import numpy as np


def mirrored(const int[:] first, const int[:] second, const double[:] values, int n):
    """(values, rows, starts). A triangle that is given in order yields sorted columns."""
    starts = np.zeros(n + 2, np.int64)  # one place ahead, so that they end as the starts
    cdef int64_t[::1] start = starts
    cdef Py_ssize_t i, j, k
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
        entries[start[j + 1]], rows[start[j + 1]] = values[k], i
        start[j + 1] += 1
        if i != j:
            entries[start[i + 1]], rows[start[i + 1]] = values[k], j
            start[i + 1] += 1
    return *result, starts[: n + 1]
