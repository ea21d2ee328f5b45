cdef struct ResidualNorms:
    # Of the residuals: the floor, rounding in the primal rows, the shift, and rounding in the dual
    # rows. `primal` is for the whole primal residual. In Python it is a dict.
    double floor, primal_rounding, shift, dual_rounding, primal


cdef class KktSolver:
    cdef readonly object vectors
    cdef readonly bint is_definite
    cdef Py_ssize_t m, n
    cdef object factor, reduction, curvature, coupled_curvature
    cdef readonly bint is_trusted  # whether the next solve with this factor goes unmeasured
    cdef ResidualNorms found  # see `errors`

    cdef prepare(self, diagonal, floor, shift)
    cdef refined(self, dual_rhs, primal_rhs, double for_dual, double for_primal)
    cdef tuple approximate(self, dual_rhs, primal_rhs, bint is_checked)
    cdef refine(self, answer, double for_dual, double for_primal)
