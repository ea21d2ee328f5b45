from ._reduced cimport ResidualNorms, Reduction


cdef struct Norm:
    # For a vector of n entries and then some more. Each block is measured in its own unit.
    Py_ssize_t n
    double first_unit, second_unit


cdef class KktSolver:
    cdef readonly bint is_definite
    cdef Reduction reduction
    cdef object factor, assembly, matrix
    cdef const double[::1] curvature, coupled_curvature
    cdef double[::1] diagonal, floor
    cdef readonly bint is_trusted  # whether the next solve with this factor goes unmeasured
    cdef ResidualNorms found  # see `errors`

    cdef prepare(self, const double[::1] diagonal, const double[::1] floor, const double[::1] shift)
    cdef solve_into(
        self,
        const double[::1] dual_rhs,
        const double[::1] primal_rhs,
        double[::1] answer,
        double for_dual,
        double for_primal,
    )
    cdef ResidualNorms approximate(
        self,
        const double[::1] dual_rhs,
        const double[::1] primal_rhs,
        double[::1] answer,
        bint is_checked,
    ) except *
    cdef refine(self, double[::1] answer, Norm norm)
