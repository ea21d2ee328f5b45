cimport cython

from ...runtime._vector cimport vector
from ._elimination cimport Elimination
from ._storage cimport Lists


@cython.final
cdef class Buckets:
    cdef vector[int] first, next, previous, key
    cdef int size

    cdef int reset(self, int lines, int most) except -1 nogil


cdef struct Choice:
    int row
    int column
    double value
    double fill


@cython.final
cdef class Nucleus:
    cdef Elimination e
    cdef Lists columns, rows
    cdef Buckets columns_by_count, rows_by_count
    cdef vector[double] largest, scattered
    cdef vector[int] place
    cdef Py_ssize_t entries
    cdef int live_rows
    cdef double threshold

    cdef int reset(self) except -1 nogil
    cdef int factorize(self, double threshold) except -1 nogil
    cdef int load_column(self, int k) except -1 nogil
    cdef int load_late_column(self, int k, int first_step) except -1 nogil
    cdef int eliminate_all(self) except -1 nogil
    cdef int link(self) except -1 nogil
    cdef Choice choose(self) noexcept nogil
    cdef double least_stable(self, int k) noexcept nogil
    cdef void search_column(self, int k, Choice* best) noexcept nogil
    cdef bint search_row(self, int i, Choice* best) noexcept nogil
    cdef void retire_column(self, int k) noexcept nogil
    cdef void recount_row(self, int i) noexcept nogil
    cdef int eliminate(self, Choice pivot) except -1 nogil
    cdef int update_column(self, int k, int i, int step) except -1 nogil
