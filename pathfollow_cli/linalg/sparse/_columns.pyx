"""Products with A and A' in one pass over its columns, which threads share."""

from ...runtime._scratch cimport ints
from ._slices cimport SlicedRows

import numpy as np

cdef enum:
    # Nanoseconds for an entry, and for a column.
    PER_ENTRY = 2
    PER_COLUMN = 4
    # A slab has about this many entries and columns together, and so stays in the cache.
    SLAB = 30_000

# A matrix with more entries or lines than this is not worth copying, as memory sets its pace.
MOST_COPIED = 400_000


cdef class ByColumns:
    """Each part has a range of the columns, and its own sums for the rows.

    It takes them a *slab* at a time: `price` fills its `local` vector, and `add` reads that.
    """

    def __init__(self, A, Pool pool, bint is_busy=False):
        """A busy matrix has enough products to repay a copy by rows."""
        self.start, self.rows, self.values = A.indptr, A.indices, A.data
        (self.m, self.n), self.pool = A.shape, pool
        cdef double work = self.n * <double>PER_COLUMN + self.start[self.n] * <double>PER_ENTRY
        cdef int j = 0, part
        # More parts than entries in a row would spend their time on adding up sums.
        self.parts = pool.enlist(work, 2 + self.start[self.n] // max(self.m, 1) // 2)
        cdef Py_ssize_t full
        self.cuts, self.first_slab = ints(self.parts + 1), ints(self.parts + 1)
        slabs = []
        for part in range(self.parts):
            self.cuts[part], self.first_slab[part], full = j, len(slabs), 0
            while j < self.n and (
                j * <double>PER_COLUMN + self.start[j] * <double>PER_ENTRY
                < work * (part + 1) / self.parts
            ):
                if j + <Py_ssize_t>self.start[j] >= full:
                    slabs.append(j)
                    full = j + <Py_ssize_t>self.start[j] + SLAB
                j += 1
        self.cuts[self.parts], self.first_slab[self.parts] = self.n, len(slabs)
        self.slabs = ints(len(slabs) + 1)
        for part, j in enumerate([*slabs, self.n]):
            self.slabs[part] = j
        self.sums = np.empty((self.parts, self.m + 1))
        self.local = np.empty((self.parts, min(self.n, SLAB)))
        if is_busy and max(self.start[self.n], self.m, self.n) <= MOST_COPIED:
            self.sliced = SlicedRows(A, self.slabs)

    cdef void price(self, int part, Py_ssize_t slab, const double[::1] y) noexcept nogil:
        """local = A'y. Four neighbours of one length are taken together, and their sums overlap."""
        cdef Py_ssize_t first = self.slabs[slab], end = self.slabs[slab + 1], j = first
        cdef Py_ssize_t k, p, at, length
        cdef double[4] totals
        while j < end:
            at, length = self.start[j], self.start[j + 1] - self.start[j]
            for k in range(4):
                totals[k] = 0
            if (
                j + 4 <= end
                and self.start[j + 2] == at + 2 * length
                and self.start[j + 3] == at + 3 * length
                and self.start[j + 4] == at + 4 * length
            ):
                for p in range(at, at + length):
                    for k in range(4):
                        totals[k] += self.values[p + k * length] * y[self.rows[p + k * length]]
                for k in range(4):
                    self.local[part, j - first + k] = totals[k]
                j += 4
            else:
                for p in range(at, at + length):
                    totals[0] += self.values[p] * y[self.rows[p]]
                self.local[part, j - first] = totals[0]
                j += 1

    cdef void add(self, int part, Py_ssize_t slab, bint squared) noexcept nogil:
        """sums += A local; or the same with the squares of A's entries."""
        cdef Py_ssize_t first = self.slabs[slab], j, p
        cdef double multiple
        if self.sliced is None:
            for j in range(first, self.slabs[slab + 1]):
                multiple = self.local[part, j - first]
                for p in range(self.start[j], self.start[j + 1] if multiple else 0):
                    self.sums[part, self.rows[p]] += (
                        multiple * self.values[p] * (self.values[p] if squared else 1)
                    )
        elif squared:
            self.sliced.add(slab, &self.local[part, 0], &self.sums[part, 0], True)
        else:
            self.sliced.add(slab, &self.local[part, 0], &self.sums[part, 0], False)
