"""Gaussian elimination on the nucleus, by Markowitz's rule with threshold pivoting.

A pivot whose row and column have r and c entries can make (r - 1)(c - 1) new ones. Of the entries
that are at least a threshold times the largest in their column, a search of the few shortest lines
takes the one for which that is least (Suhl and Suhl, ORSA J. Computing 2, 1990).
"""

cimport cython
from libc.math cimport INFINITY, fabs

from ...runtime._work_counter cimport WorkCounter, count_work, work_counter
from ..sparse._scaled_matrix cimport Line, column_of
from ._dense cimport eliminate_densely
from ._elimination cimport take_pivot
from ._storage cimport begin, length, push, reserve, trim

# The search ends after this many lines that offered a pivot.
cdef int LINES_SEARCHED = 4
# A difference below this share of its terms is a zero.
cdef double CANCELLED = 2e-15
# What is left goes to BLAS once this share of it is filled, unless it has very few entries.
cdef double DENSE_SHARE = 0.3
cdef int FEW_ENTRIES = 600
# A column this many times the mean length would be searched at nearly every step, so it waits
# until the others are done; but never one that is short.
cdef double LATE_RATIO = 10
cdef int SHORT_COLUMN = 100


@cython.final
cdef class Buckets:
    """Lines in doubly linked lists, one for each count. The key of an absent line is -1."""

    cdef int reset(self, int lines, int most) except -1 nogil:
        self.first.assign(most + 1, -1)
        self.key.assign(lines, -1)
        self.next.resize(lines)
        self.previous.resize(lines)
        self.size = 0
        return 0


cdef inline void unfile(Buckets b, int i) noexcept nogil:
    if b.key[i] < 0:
        return
    if b.previous[i] < 0:
        b.first[b.key[i]] = b.next[i]
    else:
        b.next[b.previous[i]] = b.next[i]
    if b.next[i] >= 0:
        b.previous[b.next[i]] = b.previous[i]
    b.key[i] = -1
    b.size -= 1


cdef inline void refile(Buckets b, int i, int count) noexcept nogil:
    """An empty line is left out."""
    unfile(b, i)
    if count:
        b.key[i], b.previous[i], b.next[i] = count, -1, b.first[count]
        if b.first[count] >= 0:
            b.previous[b.first[count]] = i
        b.first[count] = i
        b.size += 1


@cython.final
cdef class Nucleus:
    """The entries that are still to be eliminated.

    `columns` holds them exactly. `rows` holds their pattern, and entries that have gone stay in it
    until they are met, so a long row costs nothing. The rows' true counts are e.row_count.
    """

    def __init__(self, Elimination e):
        self.e, self.columns, self.rows = e, Lists(), Lists()
        self.columns_by_count, self.rows_by_count = Buckets(), Buckets()

    cdef int reset(self) except -1 nogil:
        cdef int m = self.e.m, n = self.e.count
        self.columns.reset(n)
        self.rows.reset(m)
        self.columns_by_count.reset(n, m)
        self.rows_by_count.reset(m, n)
        self.largest.resize(n)
        self.scattered.assign(m, 0)
        self.place.resize(m)
        return 0

    cdef int factorize(self, double threshold) except -1 nogil:
        """Finish the elimination. A column that depends on the others is left with no pivot."""
        cdef int k, left = 0, late = 0, first_step = self.e.rank
        cdef double entries = 0
        cdef WorkCounter counter = work_counter("factorising the basis")
        for k in range(self.e.count):
            if self.e.step_of_column[k] < 0 and self.e.column_count[k]:
                left += 1
                entries += self.e.column_count[k]
        if not left:
            return 0
        self.reset()
        self.threshold = threshold
        for k in range(self.e.count):
            if self.e.step_of_column[k] >= 0:
                continue
            if self.e.column_count[k] > max(<double> SHORT_COLUMN, LATE_RATIO * entries / left):
                self.e.queue[late] = k
                late += 1
            else:
                self.load_column(k)
        self.eliminate_all()
        if late:
            for k in range(late):
                self.load_late_column(self.e.queue[k], first_step)
                count_work(&counter, 3.0 * self.e.m + self.e.lower.used)
            self.eliminate_all()
        return 0

    cdef int load_column(self, int k) except -1 nogil:
        cdef Line a = column_of(self.e.A, self.e.source[k])
        cdef int p
        begin(self.columns, k, 2 * self.e.column_count[k])
        for p in range(a.count):
            if self.e.step_of_row[a.index[p]] < 0:
                push(self.columns, k, a.index[p], a.value[p])
        return 0

    cdef int load_late_column(self, int k, int first_step) except -1 nogil:
        """Load a column, and apply to it the steps that it has missed."""
        cdef Line a = column_of(self.e.A, self.e.source[k])
        cdef int i, p, step
        cdef double entry
        for p in range(a.count):
            if not 0 <= self.e.step_of_row[a.index[p]] < first_step:
                self.scattered[a.index[p]] = a.value[p]
        for step in range(first_step, self.e.rank):
            i = self.e.pivot_row[step]
            entry, self.scattered[i] = self.scattered[i], 0
            if entry != 0:
                reserve(self.e.upper, k, 1)
                push(self.e.upper, k, i, entry)
                for p in range(self.e.lower.start[step], self.e.lower.end[step]):
                    self.scattered[self.e.lower.index[p]] -= entry * self.e.lower.value[p]
        begin(self.columns, k, self.e.m - self.e.rank)
        for i in range(self.e.m):
            if self.scattered[i] != 0:
                push(self.columns, k, i, self.scattered[i])
                self.scattered[i] = 0
        trim(self.columns, k)
        self.e.work += 3.0 * self.e.m + self.e.lower.used
        return 0

    cdef int eliminate_all(self) except -1 nogil:
        """Leaves every column empty, and no line in a bucket."""
        cdef Choice pivot
        cdef double cells, work
        cdef int k
        cdef WorkCounter counter = work_counter("factorising the basis")
        self.link()
        while self.columns_by_count.size:
            cells = <double> self.live_rows * self.columns_by_count.size
            if self.entries > max(DENSE_SHARE * cells, <double> FEW_ENTRIES):
                eliminate_densely(self.e, self.columns)
                for k in range(self.e.count):
                    self.retire_column(k)
            else:
                work = self.e.work
                pivot = self.choose()
                if pivot.row >= 0:
                    self.eliminate(pivot)
                count_work(&counter, self.e.work - work)
        return 0

    cdef int link(self) except -1 nogil:
        """Make the rows' patterns and the buckets from the columns."""
        cdef int i, k, p
        self.entries = self.live_rows = self.rows.used = 0
        for i in range(self.e.m):
            self.e.row_count[i] = 0
        for k in range(self.e.count):
            for p in range(self.columns.start[k], self.columns.end[k]):
                count_in_row(self.e, self.columns.index[p], +1)
        for i in range(self.e.m):
            if self.e.row_count[i]:
                begin(self.rows, i, 2 * self.e.row_count[i])
                refile(self.rows_by_count, i, self.e.row_count[i])
                self.live_rows += 1
        for k in range(self.e.count - 1, -1, -1):
            refile(self.columns_by_count, k, length(self.columns, k))
            self.largest[k] = -1
            self.entries += length(self.columns, k)
            for p in range(self.columns.start[k], self.columns.end[k]):
                push(self.rows, self.columns.index[p], k, 0)
        self.e.work += 15.0 * self.entries
        return 0

    cdef Choice choose(self) noexcept nogil:
        """The next pivot; or row -1, after retiring a column in which nothing is left to pivot."""
        cdef Choice best = Choice(-1, -1, 0, INFINITY)
        cdef int i, k, following, count, searched = 0
        for count in range(1, max(self.e.m, self.e.count) + 1):
            k = self.columns_by_count.first[count] if count <= self.e.m else -1
            while k >= 0:
                self.least_stable(k)
                if not self.largest[k] > self.e.least_pivot[k]:
                    self.retire_column(k)
                    return Choice(-1, -1, 0, INFINITY)
                self.search_column(k, &best)
                searched += 1
                if searched >= LINES_SEARCHED or best.fill <= (count - 1.0) * (count - 1.0):
                    return best
                k = self.columns_by_count.next[k]
            i = self.rows_by_count.first[count] if count <= self.e.count else -1
            while i >= 0:
                following = self.rows_by_count.next[i]
                if self.search_row(i, &best):
                    searched += 1
                    if searched >= LINES_SEARCHED or best.fill <= count * (count - 1.0):
                        return best
                else:
                    unfile(self.rows_by_count, i)  # until it changes
                i = following
            if searched >= self.columns_by_count.size:
                break
        return best

    cdef double least_stable(self, int k) noexcept nogil:
        """The least size of a pivot in column k."""
        cdef double largest = 0
        cdef int p
        if self.largest[k] < 0:
            for p in range(self.columns.start[k], self.columns.end[k]):
                largest = max(largest, fabs(self.columns.value[p]))
            self.largest[k] = largest
        return max(self.threshold * self.largest[k], self.e.least_pivot[k])

    cdef void search_column(self, int k, Choice* best) noexcept nogil:
        cdef double least = self.least_stable(k), others = length(self.columns, k) - 1
        cdef int i, p
        for p in range(self.columns.start[k], self.columns.end[k]):
            if fabs(self.columns.value[p]) >= least:
                i = self.columns.index[p]
                consider(best, i, k, self.columns.value[p], others * (self.e.row_count[i] - 1))
        self.e.work += 20 + 2 * others

    cdef bint search_row(self, int i, Choice* best) noexcept nogil:
        """Whether the row may hold a pivot."""
        cdef int k, p, q
        cdef double fill
        cdef bint found = False
        for q in range(self.rows.end[i] - 1, self.rows.start[i] - 1, -1):
            k = self.rows.index[q]
            if length(self.columns, k) == 0:
                self.rows.end[i] = self.rows.end[i] - 1
                self.rows.index[q] = self.rows.index[self.rows.end[i]]
                continue
            fill = (length(self.columns, k) - 1.0) * (self.e.row_count[i] - 1)
            if fill > best.fill:
                found = True
                continue
            for p in range(self.columns.start[k], self.columns.end[k]):
                if self.columns.index[p] == i:
                    if fabs(self.columns.value[p]) >= self.least_stable(k):
                        consider(best, i, k, self.columns.value[p], fill)
                        found = True
                    break
            self.e.work += 15 + length(self.columns, k)
        return found

    cdef void retire_column(self, int k) noexcept nogil:
        cdef int p
        for p in range(self.columns.start[k], self.columns.end[k]):
            count_in_row(self.e, self.columns.index[p], -1)
            self.recount_row(self.columns.index[p])
        self.entries -= length(self.columns, k)
        self.columns.end[k] = self.columns.start[k]
        unfile(self.columns_by_count, k)

    cdef void recount_row(self, int i) noexcept nogil:
        refile(self.rows_by_count, i, self.e.row_count[i])
        self.live_rows -= self.e.row_count[i] == 0

    cdef int eliminate(self, Choice pivot) except -1 nogil:
        cdef int p, other, i = pivot.row, k = pivot.column
        cdef int step = take_pivot(self.e, i, k, pivot.value)
        begin(self.e.lower, step, length(self.columns, k) - 1)
        for p in range(self.columns.start[k], self.columns.end[k]):
            other = self.columns.index[p]
            if other != i:
                push(self.e.lower, step, other, self.columns.value[p] / pivot.value)
                count_in_row(self.e, other, -1)
                reserve(self.rows, other, self.e.row_count[i])
        self.entries -= length(self.columns, k)
        self.columns.end[k] = self.columns.start[k]
        unfile(self.columns_by_count, k)
        for p in range(self.rows.start[i], self.rows.end[i]):
            self.update_column(self.rows.index[p], i, step)
        for p in range(self.e.lower.start[step], self.e.lower.end[step]):
            self.recount_row(self.e.lower.index[p])
        self.e.row_count[i] = 0
        self.recount_row(i)
        self.e.work += 80 + 20 * length(self.e.lower, step)
        return 0

    cdef int update_column(self, int k, int i, int step) except -1 nogil:
        """Move the entry in the pivot's row to U, and subtract that multiple of the multipliers."""
        cdef int p, q, row, before = length(self.columns, k)
        cdef double entry, term
        if not before:
            return 0
        reserve(self.columns, k, length(self.e.lower, step))
        for q in range(self.columns.start[k], self.columns.end[k]):
            self.place[self.columns.index[q]] = q
        q = find(self, k, i)
        if q < 0:
            return 0
        entry = self.columns.value[q]
        reserve(self.e.upper, k, 1)
        push(self.e.upper, k, i, entry)
        delete(self, k, q)
        for p in range(self.e.lower.start[step], self.e.lower.end[step]):
            row, term = self.e.lower.index[p], entry * self.e.lower.value[p]
            q = find(self, k, row)
            if q < 0:
                push(self.columns, k, row, -term)
                push(self.rows, row, k, 0)
                count_in_row(self.e, row, +1)
            elif fabs(self.columns.value[q] - term) > CANCELLED * fabs(term):
                self.columns.value[q] = self.columns.value[q] - term
            else:
                delete(self, k, q)
                count_in_row(self.e, row, -1)
        self.largest[k] = -1
        self.entries += length(self.columns, k) - before
        refile(self.columns_by_count, k, length(self.columns, k))
        self.e.work += 30 + before + 5 * length(self.e.lower, step)
        return 0


cdef inline void count_in_row(Elimination e, int i, int change) noexcept nogil:
    e.row_count[i] += change


cdef inline void consider(Choice* best, int i, int k, double value, double fill) noexcept nogil:
    if fill < best.fill or (fill == best.fill and fabs(value) > fabs(best.value)):
        best[0] = Choice(i, k, value, fill)


cdef inline int find(Nucleus nucleus, int k, int i) noexcept nogil:
    """Where row i is in column k, whose places were noted last; or -1."""
    cdef int q = nucleus.place[i]
    if nucleus.columns.start[k] <= q < nucleus.columns.end[k] and nucleus.columns.index[q] == i:
        return q
    return -1


cdef inline void delete(Nucleus nucleus, int k, int q) noexcept nogil:
    cdef int last = nucleus.columns.end[k] - 1
    nucleus.columns.index[q] = nucleus.columns.index[last]
    nucleus.columns.value[q] = nucleus.columns.value[last]
    nucleus.place[nucleus.columns.index[q]] = q
    nucleus.columns.end[k] = last
