cimport cython

from ._storage cimport Lists


@cython.final
cdef class Elimination:
    cdef const int[::1] start, index
    cdef const double[::1] value
    cdef int m, count, rank
    cdef int[::1] source, step_of_row, step_of_column, pivot_row, pivot_column
    cdef double[::1] pivot, least_pivot
    cdef Lists lower, upper, by_rows
    cdef int[::1] row_count, column_count, queue
    cdef double tolerance, work

    cdef int load(self, const int[::1] columns, double tolerance) except -1 nogil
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
