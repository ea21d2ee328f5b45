"""Implied-bound cuts: if z = 1 lowers the upper bound of x from u to v, then x <= u - (u - v) z."""

from .._domain cimport Bound
from .._worker cimport Worker
from ._implications cimport Implications, is_binary, value_of_literal
from ._pool cimport Cut
from ._separator cimport Separator, submit

# A bound that moves further than this would be a big M.
cdef double STEEPEST = 1e6


cdef class ImpliedBounds(Separator):
    cdef Implications implications
    cdef Cut cut

    def __init__(self, Implications implications):
        self.implications = implications

    cdef int separate(self, Worker worker, double until) except -1 nogil:
        cdef int j, k, p, literal
        self.implications.learn(worker, until)
        for k in range(worker.relaxation.fractional.size()):
            j = worker.relaxation.fractional[k]
            for literal in range(2 * j, 2 * j + 2 if is_binary(worker, j) else 0):
                worker.other_work += 5 * self.implications.of_literal[literal].size()
                for p in range(self.implications.of_literal[literal].size()):
                    self.try_cut(worker, literal, self.implications.of_literal[literal][p])
        return 0

    cdef int try_cut(self, Worker worker, int literal, Bound bound) except -1 nogil:
        cdef int j = bound.column
        cdef double sign = 1 if bound.is_upper else -1
        cdef double usual = worker.shared.upper[j] if bound.is_upper else -worker.shared.lower[j]
        cdef double fall = usual - sign * bound.value
        if not 0 < fall < STEEPEST or is_binary(worker, j):
            return 0
        if sign * worker.relaxation.x[j] + fall * value_of_literal(worker, literal) > usual + 1e-6:
            self.cut.index.assign(1, j)
            self.cut.value.assign(1, sign)
            self.cut.index.push_back(literal >> 1)
            self.cut.value.push_back(fall if literal & 1 else -fall)
            self.cut.upper = usual if literal & 1 else usual - fall
            submit(worker, &self.cut, "implied bound")
        return 0
