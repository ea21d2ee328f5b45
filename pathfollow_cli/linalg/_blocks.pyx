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
    cdef Py_ssize_t k, at = 0, block
    for k in range(values.shape[0]):
        block, at = labels[at], at + 1 if at + 1 < labels.shape[0] else 0
        if 0 < fabs(values[k]) < INFINITY:
            if values[k] != last:
                last, last_log = values[k], log2(fabs(values[k]))
            log = last_log
            if not moments[block, 0]:
                typical[block] = log
            log -= typical[block]
            moments[block, 0] += 1
            moments[block, 1] += log
            moments[block, 2] += log * log
    for block in range(count):
        if moments[block, 0]:
            mean = moments[block, 1] / moments[block, 0]
            variance = max(moments[block, 2] / moments[block, 0] - mean * mean, 0.0)
            typical[block] = exp2(typical[block] + mean - deviations * sqrt(variance))
        else:
            typical[block] = NAN
    return result
