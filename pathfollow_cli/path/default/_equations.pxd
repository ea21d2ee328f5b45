cimport cython

from ...linalg.sparse._columns cimport ByColumns
from ...runtime._pool cimport Work
from .._point cimport Point


@cython.final
cdef class Residuals:
    cdef object whole
    cdef double[::1] primal, bound, dual
    cdef readonly double curvature  # x'Qx


@cython.final
cdef class Equations(ByColumns):
    cdef const int[::1] column
    cdef int[::1] side_cuts
    cdef const signed char[::1] sign
    cdef const double[::1] b, c, h, change
    cdef bint is_curved
    cdef const int[::1] q_start, q_rows
    cdef const double[::1] q_values
    cdef Point at, direction
    cdef double[::1] primal, bound, dual, diagonal, floor, shift, dual_rhs, primal_rhs
    cdef double primal_share, dual_share, floor_scale, typical_x, shift_scale, typical_y

    cdef void in_parts(self, Work work) noexcept
    cdef void stand_at(self, Point point, Residuals residuals) noexcept
    cdef double add_pull(self) noexcept
    cdef void evaluate_columns(self, int part) noexcept nogil
    cdef void evaluate_rows(self, int part) noexcept nogil
    cdef void linearize(
        self, double floor, double typical_x, double shift, double typical_y
    ) noexcept
    cdef void weigh(self, int part) noexcept nogil
    cdef void condense(self, const double[::1] change, double primal, double dual) noexcept
    cdef void condense_part(self, int part) noexcept nogil
    cdef void expand(self, Point direction) noexcept
    cdef void expand_part(self, int part) noexcept nogil
