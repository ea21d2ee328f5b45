"""The independent blocks of a matrix: the connected components of its rows and columns."""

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
