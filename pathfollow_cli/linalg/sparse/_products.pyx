"""Products with a matrix, each beside its *sizes*: the sums of the absolute values of its terms."""

from libc.math cimport fabs

import numpy as np


def values(A, const double[:] x):
    """(x, Ax), and their sizes."""
    cdef const int[::1] start = A.indptr, rows = A.indices
    cdef const double[::1] entries = A.data
    cdef Py_ssize_t m, n, j, p
    m, n = A.shape
    if x.shape[0] != n:
        raise ValueError("x must have an entry for each column")
    result = np.zeros(n + m), np.zeros(n + m)
    cdef double[::1] sums = result[0], sizes = result[1]
    cdef double term
    for j in range(n):
        sums[j], sizes[j] = x[j], fabs(x[j])
        for p in range(start[j], start[j + 1]):
            term = entries[p] * x[j]
            sums[n + rows[p]] += term
            sizes[n + rows[p]] += fabs(term)
    return result


def multipliers(A, const double[:] c, const double[:] y):
    """(c - A'y, y), and their sizes."""
    cdef const int[::1] start = A.indptr, rows = A.indices
    cdef const double[::1] entries = A.data
    cdef Py_ssize_t m, n, i, j, p
    m, n = A.shape
    if c.shape[0] != n or y.shape[0] != m:
        raise ValueError("c must have an entry for each column, and y for each row")
    result = np.empty(n + m), np.empty(n + m)
    cdef double[::1] sums = result[0], sizes = result[1]
    cdef double term, price, size
    for j in range(n):
        price = size = 0
        for p in range(start[j], start[j + 1]):
            term = entries[p] * y[rows[p]]
            price, size = price + term, size + fabs(term)
        sums[j], sizes[j] = c[j] - price, fabs(c[j]) + size
    for i in range(m):
        sums[n + i], sizes[n + i] = y[i], fabs(y[i])
    return result


def transposed_product(A, const double[:] y):
    """A'y. On a small matrix, SciPy's takes longer to choose a routine than to run it."""
    cdef const int[::1] start = A.indptr, rows = A.indices
    cdef const double[::1] entries = A.data
    cdef Py_ssize_t j, p, n = start.shape[0] - 1
    if y.shape[0] != A.shape[0]:
        raise ValueError("y must have an entry for each row")
    result = np.empty(n)
    cdef double[::1] sums = result
    cdef double total
    for j in range(n):
        total = 0
        for p in range(start[j], start[j + 1]):
            total += entries[p] * y[rows[p]]
        sums[j] = total
    return result


def product(A, const double[:] x):
    """Ax."""
    cdef const int[::1] start = A.indptr, rows = A.indices
    cdef const double[::1] entries = A.data
    cdef Py_ssize_t j, p
    if x.shape[0] != start.shape[0] - 1:
        raise ValueError("x must have an entry for each column")
    cdef double[::1] sums = np.zeros(A.shape[0])
    for j in range(x.shape[0]):
        for p in range(start[j], start[j + 1]):
            sums[rows[p]] += entries[p] * x[j]
    return sums.base


def slope(c, Q, x):
    """c + Qx, for a symmetric Q or none."""
    return c if Q is None else c + transposed_product(Q, x)


def diagonal(Q):
    cdef const int[::1] start = Q.indptr, rows = Q.indices
    cdef const double[::1] entries = Q.data
    cdef double[::1] result = np.zeros(start.shape[0] - 1)
    cdef Py_ssize_t j, p
    for j in range(result.shape[0]):
        for p in range(start[j], start[j + 1]):
            if rows[p] == j:
                result[j] = entries[p]
                break
    return result.base
