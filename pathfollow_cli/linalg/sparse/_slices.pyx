"""A copy of a matrix, for products that gather their terms rather than scatter them.

Adding columns to a vector keeps the processor waiting for its own stores. So the rows of each slab
of columns are sorted by length and taken four at a time, whose sums overlap; the shorter ones are
padded with zeros (Kreutzer and others, SIAM J. Sci. Comput. 36, 2014).
"""

cimport cython

from ...runtime._pool cimport Range
from ...runtime._scratch cimport doubles_of, ints, ints_of

import numpy as np


@cython.final
cdef class SlicedRows:
    """The padding multiplies a slab's first column by 0, and adds to a row past the last."""

    def __init__(self, A, const int[::1] slabs):
        cdef int m = A.shape[0], entries = A.indptr[slabs[slabs.shape[0] - 1]], s
        cdef int count = slabs.shape[0] - 1, most_groups = min(entries, count * m) // 4 + count
        # A group's padding is at most thrice the fall from its length to that of the next.
        entries += 3 * slabs[count]
        self.row = ints(4 * most_groups)
        self.start = ints_of(most_groups + 1, 0)
        self.column, self.value = np.zeros(entries, np.uint16), doubles_of(entries, 0)
        self.first_group = ints_of(count + 1, 0)
        cdef int[:, ::1] spare = np.zeros((3, max(m, slabs[count]) + 2), np.int32)
        for s in range(count):
            self.first_group[s + 1] = self.slice_slab(
                A, Range(slabs[s], slabs[s + 1]), self.first_group[s], spare
            )

    cdef int slice_slab(self, A, Range columns, int group, int[:, ::1] spare) except -1:
        """Fill the groups from this one on, and return the next."""
        cdef const int[::1] start = A.indptr, rows = A.indices
        cdef const double[::1] values = A.data
        cdef int[::1] length = spare[0], place = spare[1], longer = spare[2]
        cdef int m = A.shape[0], width = columns.end - columns.begin, count = 0, i, j, k, p
        for p in range(start[columns.begin], start[columns.end]):
            length[rows[p]] += 1
        for i in range(m):
            longer[width - length[i] + 1] += 1
        for k in range(width):
            longer[k + 1] += longer[k]
        for i in range(m):  # Longest first.
            if length[i]:
                self.row[4 * group + longer[width - length[i]]] = i
                longer[width - length[i]] += 1
                count += 1
        for k in range(count, (count + 3) // 4 * 4):
            self.row[4 * group + k] = m
        for _ in range((count + 3) // 4):
            self.start[group + 1] = self.start[group] + 4 * length[self.row[4 * group]]
            for k in range(4):
                i = self.row[4 * group + k]
                length[i], place[i] = 0, self.start[group] + k
            group += 1
        for j in range(columns.begin, columns.end):
            for p in range(start[j], start[j + 1]):
                k = place[rows[p]]
                self.column[k], self.value[k], place[rows[p]] = j - columns.begin, values[p], k + 4
        longer[: width + 2] = 0
        return group
