cimport cython
from libc.stdint cimport int64_t

from ..sparse._columns cimport ByColumns
from ...runtime._pool cimport MOST_THREADS


cdef struct ResidualNorms:
    # Of the residuals: the floor, rounding in the primal rows, the shift, and rounding in the dual
    # rows. `primal` is for the whole primal residual.
    double floor, primal_rounding, shift, dual_rounding, primal


@cython.final
cdef class Reduction(ByColumns):
    cdef const int[::1] node_of_row, node_of_column  # the latter is negative if eliminated
    cdef const int64_t[::1] diagonal_at  # for each node, in `matrix`
    cdef double[::1] matrix, nodal  # K, and its right-hand side or solution
    cdef double[::1] inverse, raised_by  # 1 / max(D, floor), and max(floor - D, 0)
    cdef double[::1] kept_residual  # by node
    cdef const double[::1] diagonal, floor, shift, g, r
    cdef const int[::1] link_start, linked  # C
    cdef const double[::1] links
    cdef bint is_coupled
    cdef double[::1] dx, dy, errors
    cdef bint is_checked, keeps_floor
    cdef ResidualNorms[MOST_THREADS] squares
    cdef object theta, unknowns

    cdef void set_diagonal(
        self, const double[::1] diagonal, const double[::1] floor, const double[::1] shift
    ) noexcept
    cdef void weigh_columns(self, int part) noexcept nogil
    cdef void weigh_rows(self, int part) noexcept nogil
    cdef void reduce(self, const double[::1] g, const double[::1] r) noexcept
    cdef void reduce_columns(self, int part) noexcept nogil
    cdef void reduce_rows(self, int part) noexcept nogil
    cdef ResidualNorms expand(self, double[::1] answer, bint is_checked) noexcept
    cdef void expand_rows(self, int part) noexcept nogil
    cdef void expand_columns(self, int part) noexcept nogil
    cdef double coupling_term(self, Py_ssize_t j) noexcept nogil
    cdef void check_rows(self, int part) noexcept nogil
    cdef double[::1] residual(self, bint keeps_floor)
    cdef void write_errors(self, int part) noexcept nogil
