cimport cython

from ...runtime._vector cimport vector
from .._domain cimport Bound
from .._worker cimport Worker
from ._split cimport Split


# A fractional column, with the bounds of its two children as far as they are known.
cdef struct Option:
    int column
    double value, score, down, up


@cython.final
cdef class Reliability:
    cdef vector[Option] options
    cdef vector[Bound] deduced
    cdef double work

    cdef int choose(self, Worker worker, double budget, Split* split) except -1 nogil
    cdef int rank(self, Worker worker) except -1 nogil
    cdef int try_both(self, Worker worker, Option* option, int most_pivots) except -1 nogil
