from ._krylov cimport Space
from ._reduced cimport Causes, Reduction


cdef class KktSolver:
    cdef readonly bint is_definite
    cdef Reduction reduction
    cdef Space space
    cdef object factor, assembly, matrix
    cdef const double[::1] curvature, coupled_curvature
    cdef double[::1] diagonal, floor
    cdef readonly bint is_trusted  # whether the next solve with this factor goes unmeasured
    cdef readonly bint is_rough  # whether this factor is partly in single precision
    cdef public bint may_be_rough  # and whether the next will be
    cdef Causes found  # see `errors`

    cdef factorize_in_double(self)
    cdef prepare(self, const double[::1] diagonal, const double[::1] floor, const double[::1] shift)
    cdef solve_into(
        self,
        const double[::1] dual_rhs,
        const double[::1] primal_rhs,
        double[::1] answer,
        double for_dual,
        double for_primal,
    )
    cdef Causes approximate(
        self,
        const double[::1] dual_rhs,
        const double[::1] primal_rhs,
        double[::1] answer,
        bint is_checked,
    ) except *
    cdef bint refine(self, double[::1] answer) except -1
