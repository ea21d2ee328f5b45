"""The record of a Gaussian elimination, and the pivots that need no arithmetic.

Most of a basis is triangular. A column with one entry left, or a row with one, is a pivot that
changes no other entry, and taking it often makes the next. What remains is the *nucleus*.
"""

cimport cython
from libc.math cimport fabs

from ..sparse._scaled_matrix cimport Line, column_of
from ._storage cimport begin, length, push, trim


@cython.final
cdef class Elimination:
    """Eliminates in `count` columns of [A  -I], of which the k-th is its column source[k].

    Step t < rank has the pivot pivot[t], in row pivot_row[t] and column pivot_column[t]. A line
    with no pivot has the step -1.

    lower[t]   the multipliers of step t, by row
    upper[k]   the entries of column k in the rows of earlier pivots, by row
    """

    def __init__(self, ScaledMatrix A):
        self.A, self.lower, self.upper, self.by_rows = A, Lists(), Lists(), Lists()

    cdef int reset(self, int count) except -1 nogil:
        cdef int m = self.A.m
        self.m, self.count, self.rank = m, count, 0
        self.step_of_row.assign(m, -1)
        self.step_of_column.assign(count, -1)
        self.row_count.assign(m, 0)
        self.column_count.resize(count)
        self.pivot.resize(m)
        self.pivot_row.resize(m)
        self.pivot_column.resize(m)
        self.least_pivot.resize(count)
        self.queue.resize(max(m, count))
        self.lower.reset(m)
        self.upper.reset(count)
        self.by_rows.reset(m)
        return 0

    cdef int load(self, vector[int]& columns, double tolerance) except -1 nogil:
        """Begin afresh. A pivot must exceed this share of the largest entry of its column."""
        cdef int i, k, p
        cdef double largest
        cdef Line a
        self.reset(columns.size())
        self.source = columns
        self.tolerance = tolerance
        for k in range(self.count):
            a, largest = column_of(self.A, columns[k]), 0
            self.column_count[k] = a.count
            begin(self.upper, k, a.count)
            for p in range(a.count):
                self.row_count[a.index[p]] += 1
                largest = max(largest, fabs(a.value[p]))
            self.least_pivot[k] = tolerance * largest
        for i in range(self.m):
            begin(self.by_rows, i, self.row_count[i])
        for k in range(self.count):
            a = column_of(self.A, columns[k])
            for p in range(a.count):
                push(self.by_rows, a.index[p], k, a.value[p])
        self.work += 30.0 * (self.m + self.count) + 15.0 * self.by_rows.used
        return 0

    cdef int take_column_singletons(self) except -1 nogil:
        """The rest of each pivot's row goes to U. Of two rivals, the earlier column wins."""
        cdef int i, k, p, other, head = 0, tail = 0
        cdef Line a
        for k in range(self.count):
            if self.column_count[k] == 1:
                self.queue[tail] = k
                tail += 1
        while head < tail:
            k = self.queue[head]
            head += 1
            if self.column_count[k] == 0:
                continue
            a, p = column_of(self.A, self.source[k]), 0
            while self.step_of_row[a.index[p]] >= 0:
                p += 1
            if not fabs(a.value[p]) > self.least_pivot[k]:
                continue
            i = a.index[p]
            begin(self.lower, take_pivot(self, i, k, a.value[p]), 0)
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
        cdef int i, k, p, step, other, head = 0, tail = 0
        cdef Line a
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
            a = column_of(self.A, self.source[k])
            step = take_pivot(self, i, k, self.by_rows.value[p])
            begin(self.lower, step, self.column_count[k])
            for p in range(a.count):
                other = a.index[p]
                if self.step_of_row[other] < 0:
                    push(self.lower, step, other, a.value[p] / self.pivot[step])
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
