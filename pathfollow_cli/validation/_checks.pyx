"""The passes that check a caller's arrays."""

from libc.math cimport INFINITY, copysign, fabs
from libc.string cimport memcmp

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


def is_canonical(A):
    """Whether the columns are in bounds and sorted, and hold only finite nonzeros, each once."""
    cdef const int[::1] start = A.indptr, rows = A.indices
    cdef const double[::1] values = A.data
    cdef Py_ssize_t m = A.shape[0], n = A.shape[1], count = rows.shape[0], j, p
    cdef int above
    cdef bint is_sound = True
    if start.shape[0] != n + 1 or start[0] != 0 or not start[n] == count == values.shape[0]:
        return False
    for j in range(n):
        if not start[j] <= start[j + 1] <= count:
            return False
        above = -1
        for p in range(start[j], start[j + 1]):
            is_sound &= (above < rows[p]) & (values[p] != 0) & (fabs(values[p]) < INFINITY)
            above = rows[p]
        is_sound &= above < m
    return is_sound


def first_unknown(words, known):
    """The position of the first word that is not known, or -1. Both arrays have one type."""
    cdef const unsigned char[::1] text = words.view(np.uint8), choices = known.view(np.uint8)
    cdef Py_ssize_t width = words.itemsize, count = len(known), k, choice
    for k in range(len(words)):
        for choice in range(count):
            if text[k * width] == choices[choice * width]:  # Most fail here, and save a call.
                if not memcmp(&text[k * width], &choices[choice * width], width):
                    break
        else:
            return k
    return -1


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
