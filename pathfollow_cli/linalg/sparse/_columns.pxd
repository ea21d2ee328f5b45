from ...runtime._pool cimport NogilPool, Range


cdef class ByColumns:
    cdef const int[::1] start, rows
    cdef const double[::1] values
    cdef Py_ssize_t m, n
    cdef NogilPool pool
    cdef int parts
    cdef int[::1] cuts, first_chunk  # for each part, its first column and its first chunk
    cdef int[::1] chunks  # for each, its first column
    cdef double[:, ::1] sums  # for each part and each row
    cdef double[:, ::1] local  # for each part, and each column of its current chunk

    cdef void price(self, int part, Py_ssize_t chunk, const double[::1] y) noexcept nogil
    cdef void add(self, int part, Py_ssize_t chunk, bint squared) noexcept nogil

    cdef inline Range begin_part(self, int part) noexcept nogil:
        """The part's chunks. Its sums start from 0."""
        cdef Py_ssize_t i
        for i in range(self.m):
            self.sums[part, i] = 0
        return Range(self.first_chunk[part], self.first_chunk[part + 1])

    cdef inline double row_sum(self, Py_ssize_t i) noexcept nogil:
        cdef double total = self.sums[0, i]
        cdef int part
        for part in range(1, self.parts):
            total += self.sums[part, i]
        return total
