cimport cython

from ..linalg.sparse._scaled_matrix cimport ScaledMatrix
from ..runtime._vector cimport vector


# A set of kind k allows nonzeros only among k neighbouring members.
cdef struct Set:
    int kind
    vector[int] members


@cython.final
cdef class Problem:
    cdef readonly int m, n
    cdef ScaledMatrix A
    cdef vector[double] cost, lower, upper, row_lower, row_upper, row_step
    cdef vector[char] is_integer
    cdef vector[int] integers, down_locks, up_locks
    cdef vector[Set] sets
    cdef vector[vector[int]] sets_of
    cdef readonly double objective_step
    cdef readonly bint is_infeasible
    cdef vector[double] debug_solution


cdef inline bint is_discrete(Problem problem, int j) noexcept nogil:
    return problem.is_integer[j] or not problem.sets_of[j].empty()


cdef inline bint is_positive(double value) noexcept nogil:
    """Up to this, a member of a set is taken for 0."""
    return value > 1e-9


cdef int take_vector(vector[double]& target, const double[:] source) except -1
cdef object as_array(vector[double]& values)
