"""The record of a Gaussian elimination, and the pivots that need no arithmetic.

Most of a basis is triangular. A column with one entry left, or a row with one, is a pivot that
changes no other entry, and taking it often makes the next. What remains is the *nucleus*.
"""

cimport cython
from libc.math cimport fabs

import numpy as np

from ._storage cimport begin, length, push, trim


@cython.final
cdef class Elimination:
    """Eliminates in `count` columns of A, of which the k-th is A's column source[k].

    Step t < rank has the pivot pivot[t], in row pivot_row[t] and column pivot_column[t]. A line
    with no pivot has the step -1.

    lower[t]   the multipliers of step t, by row
    upper[k]   the entries of column k in the rows of earlier pivots, by row
    """

    def __init__(self, A, int most_columns):
        self.start, self.index, self.value, self.m = A.indptr, A.indices, A.data, A.shape[0]
        m, n = self.m, most_columns
        self.step_of_row, self.pivot_row, self.pivot_column, self.row_count = np.empty(
            (4, m), np.int32
        )
        self.source, self.step_of_column, self.column_count = np.empty((3, n), np.int32)
        self.queue = np.empty(max(m, n), np.int32)
        self.pivot, self.least_pivot = np.empty(m), np.empty(n)
        self.lower, self.upper, self.by_rows = Lists(m, 4 * m), Lists(n, 4 * n), Lists(m, 4 * n)

    cdef int load(self, const int[::1] columns, double tolerance) except -1 nogil:
        """Begin afresh. A pivot must exceed this share of the largest entry of its column."""
        cdef int i, j, k, p
        cdef double largest
        self.count, self.rank, self.tolerance = columns.shape[0], 0, tolerance
        self.lower.used = self.upper.used = self.by_rows.used = 0
        for i in range(self.m):
            self.step_of_row[i], self.row_count[i] = -1, 0
        for k in range(self.count):
            j, largest = columns[k], 0
            self.source[k], self.step_of_column[k] = j, -1
            self.column_count[k] = self.start[j + 1] - self.start[j]
            begin(self.upper, k, self.column_count[k])
            for p in range(self.start[j], self.start[j + 1]):
                self.row_count[self.index[p]] += 1
                largest = max(largest, fabs(self.value[p]))
            self.least_pivot[k] = tolerance * largest
        for i in range(self.m):
            begin(self.by_rows, i, self.row_count[i])
        for k in range(self.count):
            for p in range(self.start[columns[k]], self.start[columns[k] + 1]):
                push(self.by_rows, self.index[p], k, self.value[p])
        self.work += 30.0 * (self.m + self.count) + 15.0 * self.by_rows.used
        return 0

    cdef int take_column_singletons(self) except -1 nogil:
        """The rest of each pivot's row goes to U. Of two rivals, the earlier column wins."""
        cdef int i, k, p, other, head = 0, tail = 0
        for k in range(self.count):
            if self.column_count[k] == 1:
                self.queue[tail] = k
                tail += 1
        while head < tail:
            k = self.queue[head]
            head += 1
            if self.column_count[k] == 0:
                continue
            p = self.start[self.source[k]]
            while self.step_of_row[self.index[p]] >= 0:
                p += 1
            if not fabs(self.value[p]) > self.least_pivot[k]:
                continue
            i = self.index[p]
            begin(self.lower, take_pivot(self, i, k, self.value[p]), 0)
            for p in range(self.by_rows.start[i], self.by_rows.end[i]):
                other = self.by_rows.index[p]
                if other != k:
                    push(self.upper, other, i, self.by_rows.value[p])
                    self.column_count[other] -= 1
                    if self.column_count[other] == 1:
                        self.queue[tail] = other
                        tail += 1
        return 0

    cdef int take_row_singletons(self) except -1 nogil:
        """The rest of each pivot's column goes to L. A column singleton met no other row that
        is left, so the counts of those rows are still right.
        """
        cdef int i, j, k, p, step, other, head = 0, tail = 0
        for i in range(self.m):
            if self.step_of_row[i] < 0 and length(self.by_rows, i) == 1:
                self.queue[tail] = i
                tail += 1
        while head < tail:
            i = self.queue[head]
            head += 1
            if self.row_count[i] == 0:
                continue
            p = self.by_rows.start[i]
            while self.step_of_column[self.by_rows.index[p]] >= 0:
                p += 1
            k = self.by_rows.index[p]
            if not fabs(self.by_rows.value[p]) > self.least_pivot[k]:
                continue
            j, step = self.source[k], take_pivot(self, i, k, self.by_rows.value[p])
            begin(self.lower, step, self.column_count[k])
            for p in range(self.start[j], self.start[j + 1]):
                other = self.index[p]
                if self.step_of_row[other] < 0:
                    push(self.lower, step, other, self.value[p] / self.pivot[step])
                    self.row_count[other] -= 1
                    if self.row_count[other] == 1:
                        self.queue[tail] = other
                        tail += 1
            trim(self.lower, step)
        return 0

    cdef double growth(self, int first_step) noexcept nogil:
        """The largest entry of U in the columns from that step on, beside its column's in A."""
        cdef double largest, most = 0
        cdef int k, p, step
        for k in range(self.count):
            step = self.step_of_column[k]
            if not 0 <= step < first_step and self.least_pivot[k]:
                largest = fabs(self.pivot[step]) if step >= 0 else 0
                for p in range(self.upper.start[k], self.upper.end[k]):
                    largest = max(largest, fabs(self.upper.value[p]))
                most = max(most, largest / self.least_pivot[k])
        return most * self.tolerance
