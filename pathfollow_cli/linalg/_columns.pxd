from ._crew cimport Crew, Range


cdef class ByColumns:
    cdef const int[::1] start, rows
    cdef const double[::1] values
    cdef Py_ssize_t m, n
    cdef Crew crew
    cdef int parts
    cdef int[::1] cuts
    cdef double[:, ::1] sums

    cdef inline Range begin_part(self, int part) noexcept nogil:
        """The part's columns. Its sums start from 0."""
        cdef Py_ssize_t i
        for i in range(self.m):
            self.sums[part, i] = 0
        return Range(self.cuts[part], self.cuts[part + 1])

    cdef inline double price(self, Py_ssize_t j, const double[::1] y) noexcept nogil:
        """Entry j of A'y."""
        cdef Py_ssize_t p
        cdef double total = 0
        for p in range(self.start[j], self.start[j + 1]):
            total += self.values[p] * y[self.rows[p]]
        return total

    cdef inline void add_column(self, int part, Py_ssize_t j, double multiple) noexcept nogil:
        cdef Py_ssize_t p
        for p in range(self.start[j], self.start[j + 1]):
            self.sums[part, self.rows[p]] += multiple * self.values[p]

    cdef inline double row_sum(self, Py_ssize_t i) noexcept nogil:
        cdef double total = self.sums[0, i]
        cdef int part
        for part in range(1, self.parts):
            total += self.sums[part, i]
        return total
