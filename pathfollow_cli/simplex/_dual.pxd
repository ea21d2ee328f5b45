cimport cython

from ._ranking cimport Ranking
from ._ratios cimport Breakpoint, DualRatioTest
from ._tableau cimport Tableau


@cython.final
cdef class DualSimplex:
    cdef Tableau t
    cdef Ranking rows
    cdef DualRatioTest test
    cdef Py_ssize_t computed_at
    cdef int idle, patience, leaving
    cdef double tolerance, least_pivot, objective, cutoff
    cdef bint trusts_updates

    cdef int begin(self) except -1 nogil
    cdef int iterate(self) except -1 nogil
    cdef void strike_out(self, int q) noexcept nogil
    cdef int conclude(self, int outcome) except -1 nogil
    cdef int recompute(self, int refinements) except -1 nogil
    cdef void survey(self) noexcept nogil
    cdef int choose_row(self) noexcept nogil
    cdef int pivot(self, int p, Breakpoint entering, int side) except -1 nogil
    cdef void flip_bounds(self) noexcept nogil
    cdef void step_and_reweigh(self, int p, double step) noexcept nogil
