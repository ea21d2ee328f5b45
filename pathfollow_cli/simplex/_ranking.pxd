cimport cython

from ..runtime._vector cimport vector


@cython.final
cdef class Ranking:
    cdef vector[double] merit, ceiling

    cdef int reset(self, int count) except -1 nogil
    cdef int best(self, double* work) noexcept nogil


cdef inline void rate(Ranking ranking, int i, double merit) noexcept nogil:
    ranking.merit[i] = merit
    ranking.ceiling[i >> 5] = max(ranking.ceiling[i >> 5], merit)
