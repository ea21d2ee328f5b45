from ...runtime._pool cimport NogilPool, Range, Work


cdef class TwoWayMatrix:
    cdef const int[::1] column_start, rows, row_start, columns
    cdef const double[::1] by_column, by_row
    cdef Py_ssize_t m, n
    cdef NogilPool pool
    cdef int parts
    cdef int[::1] column_cuts, row_cuts  # where each part begins

    cdef void in_parts(self, Work work) noexcept

    cdef inline Range columns_of(self, int part) noexcept nogil:
        return Range(self.column_cuts[part], self.column_cuts[part + 1])

    cdef inline Range rows_of(self, int part) noexcept nogil:
        return Range(self.row_cuts[part], self.row_cuts[part + 1])

    cdef inline double column_times(self, Py_ssize_t j, const double[::1] y) noexcept nogil:
        return sparse_dot(self.column_start, self.rows, self.by_column, j, y)

    cdef inline double row_times(self, Py_ssize_t i, const double[::1] x) noexcept nogil:
        return sparse_dot(self.row_start, self.columns, self.by_row, i, x)


cdef inline double sparse_dot(
    const int[::1] start,
    const int[::1] index,
    const double[::1] values,
    Py_ssize_t line,
    const double[::1] v,
) noexcept nogil:
    """Two sums let the processor overlap their additions."""
    cdef Py_ssize_t p = start[line], end = start[line + 1]
    cdef double even = 0, odd = 0
    while p + 1 < end:
        even += values[p] * v[index[p]]
        odd += values[p + 1] * v[index[p + 1]]
        p += 2
    if p < end:
        even += values[p] * v[index[p]]
    return even + odd
