"""Sparse vectors, and sparse matrices whose lines can grow."""

cimport cython
from libc.limits cimport INT_MAX

import numpy as np

from ...runtime.machine import require_memory

# A list that outgrows its place moves to one of twice its length, plus this many entries.
cdef int SPARE_ENTRIES = 4


@cython.final
cdef class SparseVector:
    """All of `value` is there, and is zero except at index[:count]."""

    def __init__(self, int size):
        self.value, self.index = np.zeros(size), np.empty(size, np.int32)


@cython.final
cdef class Lists:
    """List i holds index[p] and value[p] for start[i] <= p < end[i], and may grow to limit[i].

    Places are handed out from `used` on, and are all taken back at once by setting it to 0.
    """

    def __init__(self, int count, int entries):
        self.start, self.end, self.limit = np.zeros((3, count), np.int32)
        self.index, self.value = np.empty(entries, np.int32), np.empty(entries)

    cdef int make_room(self, Py_ssize_t entries) except -1 nogil:
        """Make sure of this many entries beyond those in use."""
        if self.used + entries <= self.index.shape[0]:
            return 0
        with gil:
            if self.used + entries > INT_MAX:
                raise MemoryError
            size = min(2 * (self.used + entries), INT_MAX)
            require_memory((sizeof(int) + sizeof(double)) * (self.used + entries))
            index, value = np.empty(size, np.int32), np.empty(size)
            index[:self.used] = self.index.base[:self.used]
            value[:self.used] = self.value.base[:self.used]
            self.index, self.value = index, value
        return 0

    cdef int relocate(self, int i, int extra) except -1 nogil:
        cdef int p, first = self.start[i], last = self.end[i]
        begin(self, i, 2 * (last - first) + extra + SPARE_ENTRIES)
        for p in range(first, last):
            push(self, i, self.index[p], self.value[p])
        return 0

    cdef int transpose(self, Lists other, int count) except -1 nogil:
        """Become the transpose of a square matrix of this order."""
        cdef int i, p
        self.used = 0
        for i in range(count):
            self.end[i] = 0
        for i in range(count):
            for p in range(other.start[i], other.end[i]):
                self.end[other.index[p]] += 1
        for i in range(count):
            begin(self, i, self.end[i])
        for i in range(count):
            for p in range(other.start[i], other.end[i]):
                push(self, other.index[p], i, other.value[p])
        return 0

    cdef int copy(self, Lists other, int count) except -1 nogil:
        """Become a copy of the first lists of another, which is only read."""
        cdef int i, p
        self.used = 0
        self.make_room(other.used)
        self.used = other.used
        for i in range(count):
            self.start[i], self.end[i], self.limit[i] = other.start[i], other.end[i], other.limit[i]
        for p in range(other.used):
            self.index[p] = other.index[p]
        for p in range(other.used):
            self.value[p] = other.value[p]
        return 0
