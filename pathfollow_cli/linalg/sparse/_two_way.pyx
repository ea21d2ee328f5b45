"""A matrix held by columns and by rows, so that threads share both A x and A'y.

Each entry of a product is then a sum that one thread forms, the same on any number of them.
"""

from ...runtime._scratch cimport ints

cdef enum:
    # Nanoseconds for an entry, and for a row or a column.
    PER_ENTRY = 2
    PER_LINE = 4


cdef class TwoWayMatrix:
    """The base of a kernel whose parts each take a range of the columns, or of the rows."""

    def __init__(self, A, by_rows, NogilPool pool):
        self.column_start, self.rows, self.by_column = A.indptr, A.indices, A.data
        self.row_start, self.columns, self.by_row = by_rows.indptr, by_rows.indices, by_rows.data
        (self.m, self.n), self.pool = A.shape, pool
        self.parts = pool.reserve(work_before(self.column_start, self.n))
        self.column_cuts = even_cuts(self.column_start, self.parts)
        self.row_cuts = even_cuts(self.row_start, self.parts)

    cdef void in_parts(self, Work work) noexcept:
        with nogil:
            self.pool.run(work, <void*>self, self.parts)


cdef inline double work_before(const int[::1] start, Py_ssize_t line) noexcept:
    return <double>PER_LINE * line + <double>PER_ENTRY * start[line]


cdef int[::1] even_cuts(const int[::1] start, int parts):
    cdef int[::1] cuts = ints(parts + 1)
    cdef int lines = start.shape[0] - 1, line = 0, part
    for part in range(parts):
        while work_before(start, line) < work_before(start, lines) * part / parts:
            line += 1
        cuts[part] = line
    cuts[parts] = lines
    return cuts
