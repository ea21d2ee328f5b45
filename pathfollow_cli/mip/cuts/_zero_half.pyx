"""Zero-half cuts (Caprara and Fischetti, Math. Prog. 74, 1996).

Add up some tight rows of whole numbers. If every column that is off its bounds gets an even entry
and the side is odd, half that sum can be rounded down by a half. Elimination modulo 2 finds them.
"""

from libc.math cimport fmod, rint
from libc.stdint cimport uint64_t

from ...linalg.sparse._scaled_matrix cimport Line, row_of
from ...runtime._vector cimport vector
from .._worker cimport Worker, work_so_far
from ._combination cimport Combination, distance_from_bounds
from ._separator cimport Separator

cdef int MOST_ROWS = 2000, MOST_COLUMNS = 2000
cdef double TIGHT = 1e-6


cdef class ZeroHalf(Separator):
    """Each line of `bits` has the parities of a sum: of its side, its entries, and its rows."""

    cdef Combination combination
    cdef vector[int] place, rows, leader
    cdef vector[uint64_t] bits
    cdef int width, words, entry_words

    def __init__(self, Combination combination):
        self.combination = combination

    cdef int separate(self, Worker worker, double until) except -1 nogil:
        cdef double step
        cdef int i, k
        self.choose(worker)
        self.entry_words = self.width // 64 + 1
        self.words = self.entry_words + self.rows.size() // 64 + 1
        self.bits.assign(self.words * self.rows.size(), 0)
        self.leader.assign(self.width, -1)
        for k in range(self.rows.size()):
            self.load(worker, k)
            if self.eliminate(worker, k) and work_so_far(worker) < until:
                self.combination.clear()
                for i in range(k + 1):
                    if self.has(k, 64 * self.entry_words + i):
                        step = worker.problem.row_step[self.rows[i]]
                        self.combination.add_row(worker, self.rows[i], 0.5 / step)
                self.combination.separate(worker, 1)
        return 0

    cdef int choose(self, Worker worker) except -1 nogil:
        """Number the loose columns from 1, and list the tight rows that have a step."""
        cdef int i, j, n = worker.problem.n
        self.place.assign(n, 0)
        self.rows.clear()
        self.width = 1
        for j in range(n):
            if worker.problem.is_integer[j] and not self.is_tight(j):
                self.place[j], self.width = self.width, self.width + 1
        for i in range(worker.problem.m if self.width < MOST_COLUMNS else 0):
            if worker.problem.row_step[i] and self.is_tight(n + i) and self.rows.size() < MOST_ROWS:
                if self.has_loose_column(row_of(worker.problem.A, i)):
                    self.rows.push_back(i)
        return 0

    cdef bint is_tight(self, int k) noexcept nogil:
        return distance_from_bounds(&self.combination.variables[k]) <= TIGHT

    cdef bint has_loose_column(self, Line row) noexcept nogil:
        cdef int p
        for p in range(row.count):
            if self.place[row.index[p]]:
                return True
        return False

    cdef void load(self, Worker worker, int k) noexcept nogil:
        """The columns that are at their bounds move to the side."""
        cdef int i = self.rows[k], j, p
        cdef Line row = row_of(worker.problem.A, i)
        cdef double a, step = worker.problem.row_step[i]
        cdef double side = rint(self.combination.variables[worker.problem.n + i].value / step)
        for p in range(row.count):
            j, a = row.index[p], rint(row.value[p] / step)
            if not self.place[j]:
                side -= a * rint(self.combination.variables[j].value)
            elif fmod(a, 2):
                self.flip(k, self.place[j])
        if fmod(side, 2):
            self.flip(k, 0)
        self.flip(k, 64 * self.entry_words + k)
        worker.other_work += 15 * row.count

    cdef bint eliminate(self, Worker worker, int k) noexcept nogil:
        """By the earlier lines. Returns whether no entry is left, and an odd side is."""
        cdef int column, w
        for column in range(1, self.width):
            if not self.has(k, column):
                continue
            if self.leader[column] < 0:
                self.leader[column] = k
                return False
            for w in range(self.words):
                self.bits[k * self.words + w] ^= self.bits[self.leader[column] * self.words + w]
            worker.other_work += self.words
        worker.other_work += self.width
        return self.has(k, 0)

    cdef inline bint has(self, int k, int bit) noexcept nogil:
        return self.bits[k * self.words + bit // 64] >> bit % 64 & 1

    cdef inline void flip(self, int k, int bit) noexcept nogil:
        self.bits[k * self.words + bit // 64] ^= (<uint64_t> 1) << bit % 64
