"""The candidate of greatest merit, when each pivot changes the merits of only a few."""

cimport cython


@cython.final
cdef class Ranking:
    """Each block of 32 merits has a ceiling. A search looks only into the blocks whose ceilings
    beat the best so far, and lowers those ceilings to the truth.
    """

    cdef int reset(self, int count) except -1 nogil:
        self.ceiling.assign(count // 32 + 1, 0)
        self.merit.assign(32 * self.ceiling.size(), 0)
        return 0

    cdef int best(self, double* work) noexcept nogil:
        """The first of greatest merit, or -1 if none is positive."""
        cdef Py_ssize_t block, i, found = -1
        cdef double even, odd, most = 0
        for block in range(self.ceiling.size()):
            if self.ceiling[block] > most:
                even = odd = 0
                for i in range(32 * block, 32 * block + 32, 2):
                    even, odd = max(even, self.merit[i]), max(odd, self.merit[i + 1])
                self.ceiling[block] = max(even, odd)
                work[0] += 30
                if self.ceiling[block] > most:
                    most, found = self.ceiling[block], block
        work[0] += self.ceiling.size()
        if found < 0:
            return -1
        i = 32 * found
        while self.merit[i] != most:
            i += 1
        return i
