"""Row and column factors that bring the entries of a matrix near 1."""

from libc.math cimport INFINITY, exp, fabs, log, sqrt

from ...runtime._work_counter cimport WorkCounter, count_work, work_counter
from ...runtime._scratch cimport doubles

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
    result = np.empty(m), np.empty(n)
    cdef double[::1] row = result[0], column = result[1], row_least = doubles(m)
    cdef double[::1] row_most = doubles(m)
    row[:], column[:] = 1, 1
    cdef double entry, least, most
    cdef WorkCounter counter = work_counter("scaling")
    for sweep in range(passes + 1):
        count_work(&counter, PER_ENTRY * values.shape[0])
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
    return result


def level_curvature(
    A, const double[::1] curvature, double weight, double[::1] row, double[::1] column
):
    """Draw each curved column's factor toward that at which all curve alike, by this share on a
    logarithmic scale. Then make the largest entry of each row 1 again.
    """
    cdef const int[::1] start = A.indptr, rows = A.indices
    cdef const double[::1] values = A.data
    cdef double[::1] logs = doubles(column.shape[0])
    cdef Py_ssize_t i, j, p, curved = 0
    cdef double total = 0
    for j in range(column.shape[0]):
        if curvature[j]:
            logs[j] = log(column[j] * sqrt(fabs(curvature[j])))
            total, curved = total + logs[j], curved + 1
    row[:] = 0
    for j in range(column.shape[0]):
        if curvature[j]:
            column[j] *= exp(weight * (total / curved - logs[j]))
        for p in range(start[j], start[j + 1]):
            row[rows[p]] = max(row[rows[p]], fabs(values[p]) * column[j])
    for i in range(row.shape[0]):
        row[i] = 1 / row[i] if row[i] > 0 else 1


def round_and_apply(A, double[::1] row, double[::1] column):
    """Make each factor the nearest power of 2. Returns the values of A, scaled by those."""
    cdef const int[::1] start = A.indptr, rows = A.indices
    cdef const double[::1] values = A.data
    result = np.empty(values.shape[0])
    cdef double[::1] scaled = result
    cdef Py_ssize_t i, j, p
    for i in range(row.shape[0]):
        row[i] = nearest_power(row[i])
    for j in range(column.shape[0]):
        column[j] = nearest_power(column[j])
        for p in range(start[j], start[j + 1]):
            scaled[p] = values[p] * row[rows[p]] * column[j]
    return result


def near_bounds(model, const double[::1] units, double remote):
    """The lower bounds of the columns and rows, then the upper, in these units; 0 if remote."""
    cdef double[::1] result = np.empty(2 * units.shape[0])
    cdef const double[::1] bounds
    cdef Py_ssize_t k, at = 0, first
    for bounds in (model.lower, model.row_lower, model.upper, model.row_upper):
        first = at if at < units.shape[0] else at - units.shape[0]
        for k in range(bounds.shape[0]):
            result[at + k] = (bounds[k] if fabs(bounds[k]) < remote else 0) / units[first + k]
        at += bounds.shape[0]
    return result.base
