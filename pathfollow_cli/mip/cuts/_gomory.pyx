"""Gomory's mixed-integer cuts, from the row of the tableau of each fractional column.

That row is a sum of the relaxation's rows, with a row of the basis inverse for weights, and
rounding it gives Gomory's cut. The cut is valid however inexact the weights are.
"""

from libc.math cimport fabs

from ...runtime._vector cimport vector
from ...simplex._lp cimport SparseRow
from .._ranking cimport Ranked, sort_best_first
from .._relaxation cimport fraction
from .._worker cimport Worker, draw, work_so_far
from ._combination cimport Combination
from ._separator cimport Separator

cdef int MOST_ROWS = 500
cdef double LEAST_FRACTION = 0.01
# A weight below this share of the largest, in the scaled program, is left out.
cdef double NEGLIGIBLE = 1e-10


cdef class Gomory(Separator):
    cdef Combination combination
    cdef SparseRow weights

    def __init__(self, Combination combination):
        self.combination = combination

    cdef int separate(self, Worker worker, double until) except -1 nogil:
        """A short row of the inverse gives a deep cut, and the pricing weights say which are."""
        cdef vector[Ranked] positions
        cdef double f, weight
        cdef int j, k, p
        for k in range(worker.relaxation.fractional.size()):
            j = worker.relaxation.fractional[k]
            f, p = fraction(worker.relaxation.x[j]), worker.relaxation.lp.tableau.position[j]
            if p >= 0 and LEAST_FRACTION < f < 1 - LEAST_FRACTION:
                weight = worker.relaxation.lp.tableau.weight[p]
                positions.push_back(Ranked(p, f * (1 - f) * (1 + 0.1 * draw(worker)) / weight))
        sort_best_first(positions)
        for k in range(min(positions.size(), MOST_ROWS)):
            if work_so_far(worker) > until:
                break
            self.add_up(worker, positions[k].item)
            self.combination.separate(worker, 1)
        return 0

    cdef int add_up(self, Worker worker, int position) except -1 nogil:
        cdef double largest = 0
        cdef int k
        worker.relaxation.lp.inverse_row(position, &self.weights)
        for k in range(self.weights.index.size()):
            largest = max(largest, self.scaled_weight(worker, k))
        self.combination.clear()
        for k in range(self.weights.index.size()):
            if self.scaled_weight(worker, k) > NEGLIGIBLE * largest:
                self.combination.add_row(worker, self.weights.index[k], self.weights.value[k])
        return 0

    cdef inline double scaled_weight(self, Worker worker, int k) noexcept nogil:
        return fabs(worker.relaxation.lp.tableau.rho.value[self.weights.index[k]])
