cimport cython
from libc.stdint cimport uint16_t

from ...runtime._pool cimport Range


@cython.final
cdef class SlicedRows:
    # Group g has the rows row[4g : 4g + 4]. Its entries, from start[g], go to each of them in turn.
    cdef int[::1] row, start
    cdef uint16_t[::1] column  # counted from the first of the slab
    cdef double[::1] value
    cdef int[::1] first_group  # of each slab

    cdef int slice_slab(self, A, Range columns, int group, int[:, ::1] spare) except -1

    cdef inline void add(
        self, Py_ssize_t slab, const double* v, double* sums, bint squared
    ) noexcept nogil:
        """sums += A v over one slab; or the same with the squares of A's entries."""
        cdef Py_ssize_t g, p, k
        cdef double[4] totals
        cdef double entry
        for g in range(self.first_group[slab], self.first_group[slab + 1]):
            for k in range(4):
                totals[k] = 0
            for p in range(self.start[g], self.start[g + 1], 4):
                for k in range(4):
                    entry = self.value[p + k]
                    totals[k] += v[self.column[p + k]] * entry * (entry if squared else 1)
            for k in range(4):
                sums[self.row[4 * g + k]] += totals[k]
