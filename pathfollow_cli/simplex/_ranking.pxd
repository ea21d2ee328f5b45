cimport cython


@cython.final
cdef class Ranking:
    cdef double[::1] merit, ceiling

    cdef int best(self, double* work) noexcept nogil


cdef inline void rate(Ranking ranking, int i, double merit) noexcept nogil:
    ranking.merit[i] = merit
    ranking.ceiling[i >> 5] = max(ranking.ceiling[i >> 5], merit)
