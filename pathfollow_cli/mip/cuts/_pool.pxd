cimport cython
from libcpp.unordered_map cimport unordered_map

from ...runtime._vector cimport vector


# Σ value[k] x[index[k]] <= upper
cdef struct Cut:
    vector[int] index
    vector[double] value
    double upper, norm
    unsigned long long name  # the same in every thread's pool
    int age
    bint is_in_use, was_used


@cython.final
cdef class CutPool:
    cdef vector[Cut] cuts
    cdef vector[int] free_places
    cdef vector[double] dense
    cdef unordered_map[unsigned long long, int] place_of  # each cut that was used, by its name
    cdef unsigned long long next_name
    cdef double work

    cdef int add(self, Cut* cut) except -1 nogil
    cdef int adopt(self, Cut* cut) except -1 nogil
    cdef int copy_used(self, CutPool other, unsigned long long first_name) except -1
    cdef int select(
        self, vector[double]& x, int most, int oldest, vector[int]& chosen
    ) except -1 nogil
    cdef bint is_parallel(self, int k, vector[int]& chosen) noexcept nogil
