cimport cython
from libc.stdint cimport uint64_t

from ._storage cimport Lists, SparseVector


@cython.final
cdef class Sweeper:
    cdef double[::1] x
    cdef uint64_t[::1] marks
    cdef bint is_dense
    cdef double tiny, work

    cdef void forward(self, Lists T, int first, int top) noexcept nogil
    cdef void backward(self, Lists T, int top, SparseVector result, const int* name) noexcept nogil
    cdef void discard(self, int top) noexcept nogil
    cdef void copy_nonzeros(self, int top, SparseVector result) noexcept nogil


cdef inline void mark(Sweeper s, int i) noexcept nogil:
    s.marks[i >> 6] |= (<uint64_t> 1) << (i & 63)
