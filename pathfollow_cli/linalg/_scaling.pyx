"""Row and column factors that bring the entries of a matrix near 1."""

from libc.math cimport INFINITY, fabs, sqrt

from .._pulse cimport Pulse, beat, pulse_of

import numpy as np

# Nanoseconds in a pass, when the rows are not in the cache.
cdef double PER_ENTRY = 20


def geometric_scaling(A, int passes):
    """Divide rows, then columns, by the geometric mean of their extreme entries, `passes` times.

    A last pass makes the largest entry of each row 1. Returns (row factors, column factors).
    """
    cdef const int[::1] start = A.indptr, rows = A.indices
    cdef const double[::1] values = A.data
    cdef Py_ssize_t m = A.shape[0], n = A.shape[1], i, j, p, sweep
    cdef double[::1] row = np.ones(m), column = np.ones(n)
    cdef double[::1] row_least = np.empty(m), row_most = np.empty(m)
    cdef double entry, least, most
    cdef Pulse pulse = pulse_of("scaling")
    for sweep in range(passes + 1):
        beat(&pulse, PER_ENTRY * values.shape[0])
        row_least[:], row_most[:] = INFINITY, 0
        for j in range(n):
            if sweep > 0 and start[j] < start[j + 1]:
                least, most = INFINITY, 0
                for p in range(start[j], start[j + 1]):
                    entry = fabs(values[p]) * row[rows[p]]
                    least, most = min(least, entry), max(most, entry)
                column[j] = 1 / (sqrt(least) * sqrt(most))
            for p in range(start[j], start[j + 1]):
                i, entry = rows[p], fabs(values[p]) * column[j]
                row_least[i], row_most[i] = min(row_least[i], entry), max(row_most[i], entry)
        for i in range(m):
            if row_most[i] > 0:
                least = row_least[i] if sweep < passes else row_most[i]
                row[i] = 1 / (sqrt(least) * sqrt(row_most[i]))
    return np.asarray(row), np.asarray(column)
