"""The pass of `convexity.py` over Q."""

from libc.math cimport fabs, sqrt

from ..runtime._scratch cimport doubles

import numpy as np


def unit_form(Q, const double[::1] diagonal, double sign, double most):
    """The values of  sign Q  when scaled to a unit diagonal, and each column's sum of their sizes.

    Or a column in which it curves the wrong way: alone, or with one other by more than `most`.
    """
    cdef const int[::1] start = Q.indptr, rows = Q.indices
    cdef const double[::1] entries = Q.data
    cdef Py_ssize_t j, p, n = diagonal.shape[0]
    result = np.empty(entries.shape[0]), np.empty(n)
    cdef double[::1] values = result[0], sizes = result[1], unit = doubles(n)
    cdef double size
    for j in range(n):
        if start[j] < start[j + 1]:
            if sign * diagonal[j] <= 0:
                return j
            unit[j] = 1 / sqrt(sign * diagonal[j])
    for j in range(n):
        size = 0
        for p in range(start[j], start[j + 1]):
            values[p] = sign * entries[p] * unit[rows[p]] * unit[j]
            if not fabs(values[p]) <= most:
                return rows[p]
            size += fabs(values[p])
        sizes[j] = size
    return result
