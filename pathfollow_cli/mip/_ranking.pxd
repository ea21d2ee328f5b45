from ..runtime._vector cimport vector


cdef struct Ranked:
    int item
    double score


cdef void sort_best_first(vector[Ranked]& ranking) noexcept nogil
