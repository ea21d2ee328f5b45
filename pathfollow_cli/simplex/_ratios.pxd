cimport cython

from ..runtime._vector cimport vector
from ._tableau cimport Tableau


# The basic variable that stops a primal step, at position -1 if none does.
cdef struct Block:
    int position
    int side
    double step

cdef Block primal_block(
    Tableau t, double direction, double longest, double tolerance, double least_pivot
) noexcept nogil


cdef struct Breakpoint:
    int variable
    double entry
    double rate
    double room


@cython.final
cdef class DualRatioTest:
    cdef vector[Breakpoint] points
    cdef vector[int] group_end
    cdef int count, passed
    cdef double tolerance, reach

    cdef int resize(self, int n) except -1 nogil
    cdef void gather(
        self, Tableau t, double direction, double tolerance, double least_pivot
    ) noexcept nogil
    cdef Breakpoint choose(self, Tableau t, double slope) noexcept nogil
    cdef void narrow(self, Tableau t, double slope) noexcept nogil
