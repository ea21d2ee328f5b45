cimport cython
from libc.stdint cimport uint64_t

from ...runtime._vector cimport vector
from ._storage cimport Lists, SparseVector


@cython.final
cdef class Sweeper:
    cdef vector[double] x
    cdef vector[uint64_t] marks
    cdef bint is_dense
    cdef double tiny, work
    cdef Py_ssize_t terms  # the multiplications of the last sweep

    cdef int reset(self, int size) except -1 nogil
    cdef void forward(self, Lists T, int first, int top, const int* name) noexcept nogil
    cdef void backward(self, Lists T, int top, SparseVector result, const int* name) noexcept nogil
    cdef void discard(self, int top) noexcept nogil
    cdef void copy_nonzeros(self, int top, SparseVector result) noexcept nogil


cdef inline void mark(Sweeper s, int i) noexcept nogil:
    s.marks[i >> 6] |= (<uint64_t> 1) << (i & 63)


cdef inline void add_marked(Sweeper s, int i, double term) noexcept nogil:
    s.x[i] += term
    mark(s, i)
