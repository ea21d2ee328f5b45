cimport cython
from libc.stdint cimport int32_t, uint64_t

from ._text cimport Word


cdef packed struct Slot:
    uint64_t key
    int32_t number


@cython.final
cdef class Names:
    cdef readonly list names
    cdef Slot[::1] slots
    cdef int shift

    cdef int32_t find(self, Word name) except -2
    cdef int32_t add(self, Word name) except -1
    cdef Py_ssize_t home(self, uint64_t key) noexcept
    cdef Py_ssize_t free_slot(self, uint64_t key) noexcept
    cdef int resize(self, int bits) except -1
