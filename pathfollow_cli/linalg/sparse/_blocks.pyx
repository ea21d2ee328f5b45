"""The independent blocks of a matrix: the connected components of its rows and columns."""

from libc.math cimport INFINITY, NAN, exp2, fabs, log2, sqrt

import numpy as np


def label_blocks(A):
    """The number of blocks, and the block of each column and then each row."""
    cdef const int[::1] start = A.indptr, rows = A.indices
    cdef int m = A.shape[0], n = A.shape[1], count = 0, j, k, p, ours, theirs
    # A forest in which every parent comes before its child.
    cdef int[::1] parent = np.arange(n + m, dtype=np.int32)
    with nogil:
        for j in range(n):
            ours = j
            for p in range(start[j], start[j + 1]):
                theirs = n + rows[p]
                while parent[theirs] != theirs:
                    parent[theirs] = parent[parent[theirs]]
                    theirs = parent[theirs]
                parent[max(ours, theirs)] = min(ours, theirs)
                ours = min(ours, theirs)
        for k in range(n + m):  # Each parent gives way to a label.
            if parent[k] == k:
                parent[k] = count
                count += 1
            else:
                parent[k] = parent[parent[k]]
    return count, parent.base


def typical_sizes(const int[::1] labels, int count, const double[::1] values, double deviations):
    """See `Blocks.typical`."""
    result = np.empty(count)
    cdef double[::1] typical = result
    # Of the logarithms, less the block's first so that equal ones leave no rounding error.
    cdef double[:, ::1] moments = np.zeros((count, 3))
    cdef double log, mean, variance, last = 1, last_log = 0  # Neighbours are often equal.
    cdef double terms = 0, total = 0, squares = 0, first = 0  # The moments of the current block.
    cdef Py_ssize_t k, begin, block = 0, size = labels.shape[0]
    for begin in range(0, values.shape[0], max(size, 1)):
        for k in range(min(size, values.shape[0] - begin)):
            if not 0 < fabs(values[begin + k]) < INFINITY:
                continue
            if labels[k] != block:
                moments[block, 0], moments[block, 1], moments[block, 2] = terms, total, squares
                block = labels[k]
                terms, total, squares = moments[block, 0], moments[block, 1], moments[block, 2]
                first = typical[block]
            if values[begin + k] != last:
                last, last_log = values[begin + k], log2(fabs(values[begin + k]))
            if not terms:
                typical[block] = first = last_log
            log = last_log - first
            terms, total, squares = terms + 1, total + log, squares + log * log
    if count:
        moments[block, 0], moments[block, 1], moments[block, 2] = terms, total, squares
    for block in range(count):
        if moments[block, 0]:
            mean = moments[block, 1] / moments[block, 0]
            variance = max(moments[block, 2] / moments[block, 0] - mean * mean, 0.0)
            typical[block] = exp2(typical[block] + mean - deviations * sqrt(variance))
        else:
            typical[block] = NAN
    return result


def spread(const int[::1] labels, const double[::1] factors, const double[::1] values):
    """Each value times the factor of its block, or times 1 if that is not positive."""
    cdef double[::1] result = np.empty(values.shape[0])
    cdef Py_ssize_t k
    for k in range(values.shape[0]):
        result[k] = values[k] * (factors[labels[k]] if factors[labels[k]] > 0 else 1)
    return result.base
