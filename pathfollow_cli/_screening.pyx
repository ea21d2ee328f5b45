"""The passes that check a model's numbers."""

from libc.math cimport INFINITY, copysign, fabs

import numpy as np


def extremes(const double[:] values):
    """The least and the greatest size. The greatest is NaN if any is."""
    cdef double least = INFINITY, most = 0, size
    cdef bint has_nan = False
    cdef Py_ssize_t k
    for k in range(values.shape[0]):
        size = fabs(values[k])
        least, most, has_nan = min(size, least), max(size, most), has_nan | (size != size)
    return least, np.nan if has_nan else most


def as_bounds(const double[:] values, double infinite):
    """A copy in which whatever is this large is infinite; None if there is a NaN."""
    result = np.empty(values.shape[0])
    cdef double[::1] bounds = result
    cdef bint has_nan = False
    cdef Py_ssize_t k
    for k in range(values.shape[0]):
        bounds[k] = values[k] if fabs(values[k]) < infinite else copysign(INFINITY, values[k])
        has_nan |= values[k] != values[k]
    return None if has_nan else result


def crossed(const double[::1] lower, const double[::1] upper):
    """The positions at which two bounds admit no value."""
    cdef Py_ssize_t k
    cdef list found = []
    for k in range(lower.shape[0]):
        if lower[k] > upper[k] or lower[k] == INFINITY or upper[k] == -INFINITY:
            found.append(k)
    return tuple(found)


def is_symmetric(Q):
    """Exactly, for a square matrix with sorted columns.

    The entries below the diagonal, by columns, meet those above it in each column's own order.
    """
    cdef const int[::1] start = Q.indptr, rows = Q.indices
    cdef const double[::1] values = Q.data
    cdef int[::1] unmet = Q.indptr.copy()
    cdef Py_ssize_t i, j, p, mirror
    for j in range(start.shape[0] - 1):
        for p in range(unmet[j], start[j + 1]):
            i = rows[p]
            if not j <= i < start.shape[0] - 1:
                return False
            mirror = unmet[i]
            if mirror == start[i + 1] or rows[mirror] != j or values[mirror] != values[p]:
                return False
            unmet[i] += 1
    return True
