cimport cython

from ..linalg.lu._factors cimport BasisFactors
from ..linalg.lu._storage cimport SparseVector


# Which way a variable may move. The first two are the signs of the step.
cpdef enum Move:
    UP = 1
    DOWN = -1
    NOWHERE = 0
    EITHER = 2

# Why a kernel has returned.
cpdef enum Outcome:
    DONE
    PAUSED
    UNBLOCKED
    STALLING


@cython.final
cdef class Tableau:
    cdef readonly int m, n
    cdef const int[::1] start, index, row_start, row_index
    cdef const double[::1] value, row_value
    cdef double[::1] cost, lower, upper, x, d
    cdef int[::1] basic, position, move
    cdef readonly BasisFactors factors
    cdef SparseVector column, rho, row, scratch
    cdef double[::1] sums, carry
    cdef readonly Py_ssize_t pivots, repairs, returns
    cdef unsigned long long signature, remembered
    cdef bint is_worn
    cdef double own_work

    cdef int factorize(self) except -1 nogil
    cdef void solve_primal(self, int refinements) noexcept nogil
    cdef void solve_dual(self, int refinements, bint doubled=*) noexcept nogil
    cdef void compute_column(self, int q) noexcept nogil
    cdef void compute_rho(self, int p) noexcept nogil
    cdef void compute_row(self) noexcept nogil
    cdef double entering_entry(self, int q) noexcept nogil
    cdef double leaving_entry(self, int p) noexcept nogil
    cdef bint is_unreliable(self, double by_column, double by_row) noexcept nogil
    cdef int exchange(self, int p, int q, double entry, int side) except -1 nogil


cdef inline double work_of(Tableau t) noexcept nogil:
    return t.own_work + t.factors.sweeper.work


cdef inline double violation(Tableau t, int j) noexcept nogil:
    """How far x_j is outside its bounds; negative inside."""
    return max(t.lower[j] - t.x[j], t.x[j] - t.upper[j])


cdef inline double attraction(Tableau t, int j) noexcept nogil:
    """How fast the objective falls as x_j moves the way it may: its dual infeasibility."""
    return max(t.d[j], -t.d[j]) if t.move[j] == EITHER else -t.move[j] * t.d[j]


cdef inline void step_primal(Tableau t, int q, double step) noexcept nogil:
    """Add to x_q, whose column has been computed, and keep A x = 0."""
    cdef int k, p
    t.x[q] += step
    for k in range(t.column.count if step != 0 else 0):
        p = t.column.index[k]
        t.x[t.basic[p]] -= step * t.column.value[p]


cdef inline void step_dual(Tableau t, int p, double step) noexcept nogil:
    """Add a multiple of ρ, for position p, to y, and keep d = c - A'y."""
    cdef int k
    t.d[t.basic[p]] -= step
    for k in range(t.row.count if step != 0 else 0):
        t.d[t.row.index[k]] -= step * t.row.value[k]
