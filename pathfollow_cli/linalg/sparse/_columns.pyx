"""Products with A and A' in one pass over its columns, which threads share."""

from ...runtime._scratch cimport ints

import numpy as np

cdef enum:
    # Nanoseconds for an entry, and for a column.
    PER_ENTRY = 2
    PER_COLUMN = 4
    # A chunk has about this many entries and columns together, and so stays in the cache.
    CHUNK = 30_000


cdef class ByColumns:
    """Each part has a range of the columns, and its own sums for the rows.

    It takes them a *chunk* at a time: `price` fills its `local` vector, and `add` reads that.
    """

    def __init__(self, A, NogilPool pool):
        self.start, self.rows, self.values = A.indptr, A.indices, A.data
        (self.m, self.n), self.pool = A.shape, pool
        cdef double work = self.n * <double>PER_COLUMN + self.start[self.n] * <double>PER_ENTRY
        cdef int j = 0, part
        # More parts than entries in a row would spend their time on adding up sums.
        self.parts = pool.reserve(work, 2 + self.start[self.n] // max(self.m, 1) // 2)
        cdef Py_ssize_t full
        self.cuts, self.first_chunk = ints(self.parts + 1), ints(self.parts + 1)
        chunks = []
        for part in range(self.parts):
            self.cuts[part], self.first_chunk[part], full = j, len(chunks), 0
            while j < self.n and (
                j * <double>PER_COLUMN + self.start[j] * <double>PER_ENTRY
                < work * (part + 1) / self.parts
            ):
                if j + <Py_ssize_t>self.start[j] >= full:
                    chunks.append(j)
                    full = j + <Py_ssize_t>self.start[j] + CHUNK
                j += 1
        self.cuts[self.parts], self.first_chunk[self.parts] = self.n, len(chunks)
        self.chunks = ints(len(chunks) + 1)
        for part, j in enumerate([*chunks, self.n]):
            self.chunks[part] = j
        self.sums = np.empty((self.parts, self.m))
        self.local = np.empty((self.parts, min(self.n, CHUNK)))

    cdef void price(self, int part, Py_ssize_t chunk, const double[::1] y) noexcept nogil:
        """local = A'y. Two sums for each column let the processor overlap their additions."""
        cdef Py_ssize_t first = self.chunks[chunk], j, p = self.start[first], end
        cdef double even, odd
        for j in range(first, self.chunks[chunk + 1]):
            even, odd, end = 0, 0, self.start[j + 1]
            while p + 1 < end:
                even += self.values[p] * y[self.rows[p]]
                odd += self.values[p + 1] * y[self.rows[p + 1]]
                p += 2
            if p < end:
                even, p = even + self.values[p] * y[self.rows[p]], end
            self.local[part, j - first] = even + odd

    cdef void add(self, int part, Py_ssize_t chunk, bint squared) noexcept nogil:
        """sums += A local; or the same with the squares of A's entries."""
        # The compiler keeps local views in registers, but would fetch members after each store.
        cdef const int[::1] start = self.start, rows = self.rows
        cdef const double[::1] values = self.values
        cdef double[::1] sums = self.sums[part]
        cdef Py_ssize_t first = self.chunks[chunk], j, p
        cdef double multiple
        for j in range(first, self.chunks[chunk + 1]):
            multiple = self.local[part, j - first]
            for p in range(start[j], start[j + 1]):
                sums[rows[p]] += multiple * values[p] * (values[p] if squared else 1)
