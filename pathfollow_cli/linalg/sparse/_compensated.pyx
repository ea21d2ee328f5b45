"""Sums in twice the working precision.

A *double-double* vector is an array of two rows, whose exact sum is its value. The first row is
that value rounded.
"""

from libc.math cimport isinf

import numpy as np


def plus(const double[:, :] v, const double[:] change):
    """v + change, for a double-double v, as a double-double."""
    if v.shape[0] != 2 or v.shape[1] != change.shape[0]:
        raise ValueError("v must have two rows as long as the change")
    result = np.zeros((2, change.shape[0]))
    cdef double[:, ::1] sums = result
    cdef double total, carry
    cdef Py_ssize_t k
    for k in range(change.shape[0]):
        total, carry = v[0, k], v[1, k]
        add_exactly(&total, &carry, change[k], 1)
        add_exactly(&total, &sums[1, k], carry, 1)
        sums[0, k] = total
    return result


def residual(const double[:] b, M, const double[:, :] v):
    """b - M'v for a double-double v, rounded once at the end. An infinite b stays as it is."""
    cdef const int[::1] start = M.indptr, rows = M.indices
    cdef const double[::1] entries = M.data
    if v.shape[0] != 2 or M.shape != (v.shape[1], b.shape[0]):
        raise ValueError("M must have a row for each entry of v, and a column for each of b")
    result = np.array(b)
    cdef double[::1] sums = result
    cdef double total, carry
    cdef Py_ssize_t j, p
    for j in range(sums.shape[0]):
        if not isinf(b[j]):
            total, carry = b[j], 0
            for p in range(start[j], start[j + 1]):
                add_exactly(&total, &carry, -entries[p], v[0, rows[p]])
                carry -= entries[p] * v[1, rows[p]]
            sums[j] = total + carry
    return result
