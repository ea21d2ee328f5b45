"""Sparse vectors, and sparse matrices whose lines can grow."""

cimport cython
from libc.limits cimport INT_MAX

from ...runtime.machine import require_memory

# A list that outgrows its place moves to one of twice its length, plus this many entries.
cdef int SPARE_ENTRIES = 4
# Before it takes room for more entries than this, a matrix asks whether there is the memory.
cdef int MANY_ENTRIES = 1_000_000


@cython.final
cdef class SparseVector:
    """All of `value` is there, and is zero except at index[:count]."""

    cdef int reset(self, int size) except -1 nogil:
        self.value.assign(size, 0)
        self.index.resize(size)
        self.count = 0
        return 0


@cython.final
cdef class Lists:
    """List i holds index[p] and value[p] for start[i] <= p < end[i], and may grow to limit[i].

    Places are handed out from `used` on, and are all taken back at once by setting it to 0.
    """

    cdef int reset(self, int count) except -1 nogil:
        """Become this many empty lists."""
        self.start.assign(count, 0)
        self.end.assign(count, 0)
        self.limit.assign(count, 0)
        self.used = 0
        return 0

    cdef int make_room(self, Py_ssize_t entries) except -1 nogil:
        """Make sure of this many entries beyond those in use."""
        cdef Py_ssize_t needed = self.used + entries
        if needed <= self.index.size():
            return 0
        if needed > MANY_ENTRIES:
            with gil:
                if needed > INT_MAX:
                    raise MemoryError
                require_memory((sizeof(int) + sizeof(double)) * needed)
        self.value.resize(min(needed + needed // 4, INT_MAX))
        self.index.resize(self.value.size())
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
