cimport cython

from ...runtime._vector cimport vector
from ._elimination cimport Elimination
from ._markowitz cimport Nucleus
from ._storage cimport Lists, SparseVector
from ._sweeps cimport Sweeper


@cython.final
cdef class BasisFactors:
    cdef int m, first_multiplier, eta_entries, most_updates
    cdef readonly int updates
    cdef public double threshold, dependent
    cdef readonly double factor_work, update_work
    cdef Elimination elimination
    cdef Nucleus nucleus
    cdef Sweeper sweeper
    cdef Lists L, L_rows, U, U_rows
    cdef vector[double] pivot
    cdef vector[int] slot_of_row, row_of_slot, slot_of_position, position_of_slot
    cdef SparseVector spike, eta

    cdef int resize(self, int m) except -1 nogil
    cdef void reset_thresholds(self) noexcept nogil
    cdef int factorize(self, vector[int]& basic) except -1 nogil
    cdef int choose_basis(self, vector[int]& columns, double tolerance) except -1 nogil
    cdef int copy(self, BasisFactors other) except -1 nogil
    cdef int fill_with_logicals(self, vector[int]& basic) except -1 nogil
    cdef int arrange(self) except -1 nogil
    cdef void solve(self, SparseVector v, bint entering) noexcept nogil
    cdef void solve_transposed(self, SparseVector v, bint leaving) noexcept nogil
    cdef void begin_solve(self, SparseVector v) noexcept nogil
    cdef void begin_transposed(self, SparseVector v) noexcept nogil
    cdef double half_solve(self, SparseVector v, bint transposed) noexcept nogil
    cdef void solve_fully(self, SparseVector v, bint transposed) noexcept nogil
    cdef int add_eta(self, int s, int t) except -1 nogil
    cdef double update(self, int position, double alpha) except -1 nogil


cdef inline double stricter(double threshold) noexcept nogil:
    return min(3 * threshold, 1.0)
