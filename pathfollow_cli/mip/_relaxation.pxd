cimport cython
from libc.math cimport fabs, floor, rint

from ..linalg.sparse._scaled_matrix cimport Line
from ..runtime._vector cimport vector
from ..simplex._lp cimport LinearProgram
from ._domain cimport Domain
from ._problem cimport Problem
from .propagation._reduced_costs cimport Priced


# A row of the program beyond the problem's own.
cdef struct CutRow:
    int cut  # its place in the pool
    int age  # for how many looks in a row it has been slack


@cython.final
cdef class Relaxation:
    cdef Problem problem
    cdef readonly LinearProgram lp
    cdef vector[CutRow] cuts
    cdef vector[double] x, saved_x
    cdef vector[int] fractional, saved_fractional
    cdef readonly double bound
    cdef double saved_bound

    cdef int solve(self, Domain domain, double cutoff, Py_ssize_t most_pivots) except -1 nogil
    cdef void follow(self, Domain domain) noexcept nogil
    cdef int save(self, Domain domain) except -1 nogil
    cdef int restore(self, Domain domain) except -1 nogil
    cdef int list_priced(self, vector[Priced]& columns) except -1 nogil
    cdef int add_cut(self, Line row, double upper, int cut) except -1 nogil
    cdef int drop_slack_cuts(self, int oldest, vector[int]& dropped) except -1 nogil


cdef inline bint is_whole(double value) noexcept nogil:
    return fabs(value - rint(value)) <= 1e-6


cdef inline double fraction(double value) noexcept nogil:
    return value - floor(value)
