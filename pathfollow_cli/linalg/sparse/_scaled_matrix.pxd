cimport cython

from ...runtime._vector cimport vector


# The entries of a row or a column. It lasts until the matrix next changes.
cdef struct Line:
    int count
    const int* index
    const double* value


@cython.final
cdef class ScaledMatrix:
    cdef readonly int m, n
    cdef vector[double] unit
    cdef vector[int] start, index, row_start, row_index, own_row
    cdef vector[double] value, row_value
    cdef double minus_one

    cdef int load(self, A, const double[::1] units) except -1
    cdef int append_row(self, Line row) except -1 nogil
    cdef int keep_rows(self, const char* is_deleted) except -1 nogil
    cdef int update_columns(self) except -1 nogil
    cdef int copy(self, ScaledMatrix other) except -1 nogil


cdef inline Line column_of(ScaledMatrix A, int j) noexcept nogil:
    """Of [A  -I]."""
    if j >= A.n:
        return Line(1, &A.own_row[j - A.n], &A.minus_one)
    cdef int p = A.start[j]
    return Line(A.start[j + 1] - p, A.index.data() + p, A.value.data() + p)


cdef inline Line row_of(ScaledMatrix A, int i) noexcept nogil:
    """Of A alone."""
    cdef int p = A.row_start[i]
    return Line(A.row_start[i + 1] - p, A.row_index.data() + p, A.row_value.data() + p)


cdef inline int entries_of(ScaledMatrix A) noexcept nogil:
    """Of [A  -I]."""
    return A.row_start[A.m] + A.m
