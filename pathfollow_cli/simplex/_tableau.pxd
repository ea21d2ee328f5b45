cimport cython
from libc.math cimport fabs

from ..linalg.lu._factors cimport BasisFactors
from ..linalg.lu._storage cimport SparseVector, add
from ..linalg.sparse._scaled_matrix cimport Line, ScaledMatrix, column_of
from ..runtime._vector cimport vector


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
    RAY
    DUAL_RAY
    CUT_OFF
    DEGENERATE  # for so many pivots that the data should be perturbed
    STALLED


@cython.final
cdef class Tableau:
    cdef readonly ScaledMatrix A
    cdef readonly int m, n
    cdef vector[double] true_cost, true_lower, true_upper
    cdef vector[double] cost, lower, upper, x, d, weight
    cdef vector[int] basic, position, move
    cdef readonly BasisFactors factors
    cdef bint is_reshaped, is_worn, has_values, has_prices, has_weights
    cdef SparseVector column, rho, row, moved, scratch
    cdef vector[double] sums, carry
    cdef vector[int] candidates
    cdef readonly Py_ssize_t pivots, repairs
    cdef unsigned long long signature
    cdef double own_work

    cdef (double, double) infeasibilities(self) noexcept nogil
    cdef int resize_workspace(self) except -1 nogil
    cdef void place(self, int j) noexcept nogil
    cdef void follow_moves(self) noexcept nogil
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


cdef inline unsigned long long scrambled(unsigned long long j) noexcept nogil:
    j = (j + 1) * 0x9E3779B97F4A7C15ULL
    return j * (j >> 29 | 1)


cdef inline double uniform(unsigned long long seed) noexcept nogil:
    """A number from 0 to 1 with no pattern."""
    return (scrambled(seed) >> 11) / 2.0**53


cdef inline bint is_remote(Tableau t, int j, double bound) noexcept nogil:
    """Whether this bound of x_j is infinite or, like the model's REMOTE_BOUND, stands for that."""
    return fabs(bound) * t.A.unit[j] >= 1e10


cdef inline double violation(Tableau t, int j) noexcept nogil:
    """How far x_j is outside its bounds; negative inside."""
    return max(t.lower[j] - t.x[j], t.x[j] - t.upper[j])


cdef inline double attraction(Tableau t, int j) noexcept nogil:
    """How fast the objective falls as x_j moves the way it may: its dual infeasibility."""
    return max(t.d[j], -t.d[j]) if t.move[j] == EITHER else -t.move[j] * t.d[j]


cdef inline double dot(Line a, SparseVector v) noexcept nogil:
    cdef double total = 0
    cdef int p
    for p in range(a.count):
        total += a.value[p] * v.value[a.index[p]]
    return total


cdef inline void move_nonbasic(Tableau t, int j, double value) noexcept nogil:
    """The basic values lag behind until `follow_moves`."""
    cdef Line a
    cdef int p
    if t.has_values and value != t.x[j]:
        a = column_of(t.A, j)
        for p in range(a.count):
            add(t.moved, a.index[p], (value - t.x[j]) * a.value[p])
    t.x[j] = value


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
