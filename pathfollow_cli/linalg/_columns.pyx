"""Products with A and A' in one pass over its columns, which threads share."""

import numpy as np

cdef enum:
    # Nanoseconds for an entry, and for a column.
    PER_ENTRY = 2
    PER_COLUMN = 4


cdef class ByColumns:
    """Each part has a range of the columns, and its own sums for the rows."""

    def __init__(self, A, Crew crew):
        self.start, self.rows, self.values = A.indptr, A.indices, A.data
        (self.m, self.n), self.crew = A.shape, crew
        cdef double work = self.n * <double>PER_COLUMN + self.start[self.n] * <double>PER_ENTRY
        cdef int j = 0, part
        # More parts than entries in a row would spend their time on adding up sums.
        self.parts = crew.enlist(work, 2 + self.start[self.n] // max(self.m, 1) // 2)
        self.cuts = np.empty(self.parts + 1, np.int32)
        self.cuts[self.parts] = self.n
        for part in range(self.parts):
            while (
                j * <double>PER_COLUMN + self.start[j] * <double>PER_ENTRY
                < work * part / self.parts
            ):
                j += 1
            self.cuts[part] = j
        self.sums = np.empty((self.parts, self.m))
