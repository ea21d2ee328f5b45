cimport cython

from ...runtime._vector cimport vector
from ..sparse._scaled_matrix cimport ScaledMatrix
from ._storage cimport Lists


@cython.final
cdef class Elimination:
    cdef ScaledMatrix A
    cdef int m, count, rank
    cdef vector[int] source, step_of_row, step_of_column, pivot_row, pivot_column
    cdef vector[double] pivot, least_pivot
    cdef Lists lower, upper, by_rows
    cdef vector[int] row_count, column_count, queue
    cdef double tolerance, work

    cdef int reset(self, int count) except -1 nogil
    cdef int load(self, vector[int]& columns, double tolerance) except -1 nogil
    cdef int take_column_singletons(self) except -1 nogil
    cdef int take_row_singletons(self) except -1 nogil
    cdef double growth(self, int first_step) noexcept nogil


cdef inline int take_pivot(Elimination e, int i, int k, double value) noexcept nogil:
    """Record the next pivot, and return its step."""
    cdef int step = e.rank
    e.pivot_row[step], e.pivot_column[step], e.pivot[step] = i, k, value
    e.step_of_row[i] = e.step_of_column[k] = step
    e.rank += 1
    return step
