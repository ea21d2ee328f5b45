"""Cuts from each of the relaxation's rows, alone and then summed with a few others.

A continuous column that is far from its bounds weakens a rounding. So one such column after another
is cancelled, with a row that is nearly tight (Marchand and Wolsey, Oper. Res. 49, 2001). Earlier
cuts take part too. On a network, that lets the set of nodes behind a cut grow from round to round.
"""

from libc.math cimport fabs

from ...linalg.sparse._scaled_matrix cimport Line, column_of, row_of
from ...runtime._vector cimport vector
from .._worker cimport Worker, draw, work_so_far
from ._combination cimport Combination, distance_from_bounds, entry_of, unscaled
from ._separator cimport Separator

cdef int MOST_ROWS = 6
# A row is tight within this much, and takes no weight beyond this factor of 1.
cdef double TIGHT = 1e-6, MOST_WEIGHT = 1e4


cdef class Aggregation(Separator):
    cdef Combination combination
    cdef vector[int] used
    cdef int next_row

    def __init__(self, Combination combination):
        self.combination = combination

    cdef int separate(self, Worker worker, double until) except -1 nogil:
        """A round that is cut short is carried on by the next."""
        cdef int m = worker.relaxation.lp.tableau.m
        for _ in range(m):
            if work_so_far(worker) > until:
                break
            self.next_row = (self.next_row + 1) % m
            if not self.is_tight(worker, self.next_row):
                continue
            if self.has_loose_column(worker, self.next_row):
                self.start_from(worker, self.next_row)
        return 0

    cdef bint start_from(self, Worker worker, int i) except -1 nogil:
        cdef bint is_found
        self.combination.clear()
        self.combination.add_row(worker, i, 1)
        self.used.assign(1, i)
        while True:
            is_found = self.combination.separate(worker, 1)
            is_found |= self.combination.separate(worker, -1)
            if is_found or self.used.size() == MOST_ROWS or not self.cancel_a_column(worker):
                return is_found

    cdef bint cancel_a_column(self, Worker worker) except -1 nogil:
        """The furthest from its bounds that can be, with a tight row, by choice a short one."""
        cdef double distance, entry, a, weight = 0, farthest = TIGHT, length, shortest
        cdef int i, j, k, p, chosen = -1
        cdef Line column
        for k in range(self.combination.sums.listed.size()):
            j = self.combination.sums.listed[k]
            if j >= worker.problem.n or worker.problem.is_integer[j]:
                continue
            a = entry_of(self.combination.sums, j)
            distance = distance_from_bounds(&self.combination.variables[j])
            if distance <= farthest or fabs(a) < 1e-9:
                continue
            column, shortest = column_of(worker.relaxation.lp.tableau.A, j), 1e300
            worker.other_work += 10 * column.count
            for p in range(column.count):
                i = column.index[p]
                entry = unscaled(worker.relaxation.lp.tableau.A, i, j, column.value[p])
                if not 1 / MOST_WEIGHT < fabs(a / entry) < MOST_WEIGHT:
                    continue
                length = row_of(worker.relaxation.lp.tableau.A, i).count * draw(worker)
                if length < shortest and self.is_tight(worker, i) and not self.is_used(i):
                    chosen, weight, shortest, farthest = i, -a / entry, length, distance
        if chosen >= 0:
            self.used.push_back(chosen)
            self.combination.add_row(worker, chosen, weight)
        return chosen >= 0

    cdef inline bint is_tight(self, Worker worker, int i) noexcept nogil:
        return distance_from_bounds(&self.combination.variables[worker.problem.n + i]) <= TIGHT

    cdef bint has_loose_column(self, Worker worker, int i) noexcept nogil:
        """Whether any column of the row is off its plain bounds."""
        cdef Line row = row_of(worker.relaxation.lp.tableau.A, i)
        cdef double x
        cdef int j, p
        for p in range(row.count):
            j = row.index[p]
            x = worker.relaxation.x[j]
            if worker.shared.lower[j] + TIGHT < x < worker.shared.upper[j] - TIGHT:
                return True
        return False

    cdef bint is_used(self, int i) noexcept nogil:
        cdef int k
        for k in range(self.used.size()):
            if self.used[k] == i:
                return True
        return False
