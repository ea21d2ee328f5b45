cimport cython

from ...runtime._vector cimport vector
from .._domain cimport Bound
from .._worker cimport Worker
from ._combination cimport Combination


# A *literal* is a binary column j at one of its values v, and has the number 2j + v.
@cython.final
cdef class Implications:
    cdef Combination combination
    cdef vector[vector[Bound]] of_literal
    cdef vector[char] is_known
    cdef Py_ssize_t count

    cdef int learn(self, Worker worker, double until) except -1 nogil
    cdef int learn_column(self, Worker worker, int j) except -1 nogil
    cdef int learn_literal(self, Worker worker, int j, int value) except -1 nogil


cdef inline bint is_binary(Worker worker, int j) noexcept nogil:
    cdef bint is_unit = worker.shared.lower[j] == 0 and worker.shared.upper[j] == 1
    return is_unit and worker.problem.is_integer[j]


cdef inline double value_of_literal(Worker worker, int literal) noexcept nogil:
    cdef double x = worker.relaxation.x[literal >> 1]
    return x if literal & 1 else 1 - x
