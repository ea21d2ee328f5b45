from ...runtime._pool cimport Pool, Range
from ._slices cimport SlicedRows


cdef class ByColumns:
    cdef const int[::1] start, rows
    cdef const double[::1] values
    cdef Py_ssize_t m, n
    cdef Pool pool
    cdef int parts
    cdef int[::1] cuts, first_slab  # for each part, its first column and its first slab
    cdef int[::1] slabs  # for each, its first column
    cdef double[:, ::1] sums  # for each part and each row
    cdef double[:, ::1] local  # for each part, and each column of its current slab
    cdef SlicedRows sliced  # or None

    cdef void price(self, int part, Py_ssize_t slab, const double[::1] y) noexcept nogil
    cdef void add(self, int part, Py_ssize_t slab, bint squared) noexcept nogil

    cdef inline Range begin_part(self, int part) noexcept nogil:
        """The part's slabs. Its sums start from 0."""
        cdef Py_ssize_t i
        for i in range(self.m + 1):
            self.sums[part, i] = 0
        return Range(self.first_slab[part], self.first_slab[part + 1])

    cdef inline double row_sum(self, Py_ssize_t i) noexcept nogil:
        cdef double total = self.sums[0, i]
        cdef int part
        for part in range(1, self.parts):
            total += self.sums[part, i]
        return total
