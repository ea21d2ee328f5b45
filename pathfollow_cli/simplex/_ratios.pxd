cimport cython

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
    cdef Breakpoint[::1] points
    cdef int[::1] group_end
    cdef int count, passed
    cdef double tolerance, reach

    cdef void gather(
        self, Tableau t, double direction, double tolerance, double least_pivot
    ) noexcept nogil
    cdef Breakpoint choose(self, Tableau t, double slope) noexcept nogil
    cdef void narrow(self, Tableau t, double slope) noexcept nogil
