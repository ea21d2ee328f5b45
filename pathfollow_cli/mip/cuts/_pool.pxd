cimport cython

from ...runtime._vector cimport vector


# Σ value[k] x[index[k]] <= upper
cdef struct Cut:
    vector[int] index
    vector[double] value
    double upper, norm
    int age
    bint is_in_use, was_used

cdef struct Ranked:
    int cut
    double score


@cython.final
cdef class CutPool:
    cdef vector[Cut] cuts
    cdef vector[int] free_places
    cdef vector[double] dense
    cdef double work

    cdef int add(self, Cut* cut) except -1 nogil
    cdef int select(
        self, vector[double]& x, int most, int oldest, vector[int]& chosen
    ) except -1 nogil
    cdef bint is_parallel(self, int k, vector[int]& chosen) noexcept nogil
