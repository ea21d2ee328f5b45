cimport cython

from ...runtime._vector cimport vector
from .._domain cimport Bound
from .._worker cimport Worker


cdef struct Step:
    Bound bound
    double regret


@cython.final
cdef class Diving:
    cdef vector[Step] steps
    cdef int dives

    cdef int dive(self, Worker worker, double budget) except -1 nogil
    cdef int descend(self, Worker worker, int rule, int count) except -1 nogil
