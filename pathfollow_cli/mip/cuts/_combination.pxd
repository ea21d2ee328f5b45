cimport cython
from libc.math cimport fabs

from ...linalg.sparse._scaled_matrix cimport ScaledMatrix
from ...runtime._vector cimport vector
from .._worker cimport Worker
from ._knapsack cimport Knapsack, Term
from ._pool cimport Cut


# A bound on a variable,  offset + slope × switch,  and how far the optimum is from it. The switch
# is an integer column, or -1 for a plain bound.
cdef struct Limit:
    int switch
    double offset, slope, distance

cdef struct VariableBound:
    int column
    bint is_upper
    Limit limit

# A column, or the activity of a row of the relaxation. It is a multiple of its step, if it has one.
cdef struct Variable:
    double value, lower, upper, step
    Limit below, above


# A sparse vector whose sums have twice the digits. `size` adds up the sizes of their terms.
@cython.final
cdef class Sums:
    cdef vector[double] total, carry, size
    cdef vector[char] is_listed
    cdef vector[int] listed

    cdef int reset(self, int size) except -1 nogil
    cdef int add(self, int k, double a, double b) except -1 nogil


@cython.final
cdef class Combination:
    cdef vector[VariableBound] variable_bounds
    cdef vector[Variable] variables
    cdef Sums sums, substituted
    cdef Knapsack knapsack, rounded, covered
    cdef Cut cut
    cdef int rows

    cdef int look(self, Worker worker) except -1 nogil
    cdef int clear(self) except -1 nogil
    cdef int add_row(self, Worker worker, int i, double weight) except -1 nogil
    cdef bint separate(self, Worker worker, double sign) except -1 nogil
    cdef bint to_knapsack(self, double sign) except -1 nogil
    cdef bint add_term(self, int k, double a) except -1 nogil
    cdef int to_cut(self, Worker worker, Knapsack* row) except -1 nogil


cdef inline double unscaled(ScaledMatrix A, int i, int j, double entry) noexcept nogil:
    return entry * A.unit[A.n + i] / A.unit[j]


cdef inline double entry_of(Sums sums, int k) noexcept nogil:
    return sums.total[k] + sums.carry[k]


cdef inline bint has_cancelled(Sums sums, int k) noexcept nogil:
    """Whether the entry is only what the rounding of the weights has left of a 0."""
    return fabs(entry_of(sums, k)) <= 1e-12 * sums.size[k]


cdef inline double distance_from_bounds(Variable* variable) noexcept nogil:
    return min(variable.below.distance, variable.above.distance)
