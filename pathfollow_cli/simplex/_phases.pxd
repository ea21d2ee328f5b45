cimport cython

from ..runtime._vector cimport vector
from ._dual cimport DualSimplex
from ._primal cimport PrimalSimplex
from ._tableau cimport Tableau


cdef enum Phase:
    BETWEEN
    FIRST
    DUAL
    PRIMAL


# What stands in for the true data of one variable, until the solve ends.
cdef struct Shift:
    int variable
    double cost, lower, upper


@cython.final
cdef class Phases:
    cdef Tableau t
    cdef DualSimplex dual
    cdef PrimalSimplex primal
    cdef Phase phase
    cdef bint trusts_updates, flips_bounds
    cdef bint is_ill_conditioned
    cdef vector[Shift] shifts
    cdef double tolerance, cutoff
    cdef int rounds, perturbations, returns
    cdef Py_ssize_t first_pivot, watched_pivots
    cdef unsigned long long remembered

    cdef int begin(self, bint is_warm) except -1 nogil
    cdef void start(self, double tolerance) noexcept nogil
    cdef int start_from_logicals(self, double tolerance) except -1 nogil
    cdef int step(self) except -1 nogil
    cdef int refresh(self) except -1 nogil
    cdef bint reject_ray(self) except -1 nogil
    cdef int next_round(self) except -1 nogil
    cdef bint restore(self) noexcept nogil
    cdef int enter(self, Phase phase) except -1 nogil
    cdef int resume(self) except -1 nogil
    cdef bint is_cycling(self) noexcept nogil
    cdef bint lower_least_pivot(self, double* least, double excess, double size) noexcept nogil
