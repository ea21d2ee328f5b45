from libc.math cimport fabs, isinf

from .lines cimport Lines


cdef class Point:
    cdef double[::1] x, y, z
    cdef bint is_vertex
    cdef unsigned char[::1] basic_column, basic_row
    cdef int tight_row


# A row or a column as it was when a reduction was made.
cdef struct Terms:
    int count
    const int* index
    const double* value

ctypedef void (*Undo)(const void* record, Terms terms, Point point) noexcept


cdef class Journal:
    cdef char* tape
    cdef size_t used, capacity

    cdef void add(self, Undo undo, const void* record, size_t size, Lines lines, int i)


cdef inline double activity_at(Terms row, Point point) noexcept:
    cdef double activity = 0
    cdef int p
    for p in range(row.count):
        activity += row.value[p] * point.x[row.index[p]]
    return activity


cdef inline void shift_dual(Point point, int i, Terms row, double step) noexcept:
    """Add to y_i, and keep z = c - A'y."""
    cdef int p
    point.y[i] += step
    for p in range(row.count):
        point.z[row.index[p]] -= step * row.value[p]


cdef inline void enter(Point point, int j, int i) noexcept:
    """Column j becomes basic in place of row i."""
    point.basic_column[j], point.basic_row[i] = True, False


cdef inline double nearer_end(double lower, double upper) noexcept:
    """The end of an interval that is nearer to 0, or 0 if it has none."""
    cdef double end = lower if fabs(lower) <= fabs(upper) else upper
    return 0 if isinf(end) else end
