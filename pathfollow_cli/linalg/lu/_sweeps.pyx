"""Solves with a unit triangular matrix that follow the nonzeros.

The matrix is numbered in its pivot order, so the next entry to eliminate is the next nonzero. One
bit marks each entry that may be one, and a sweep passes over 64 zeros at a time. That costs less
than a depth-first search for the pattern, and reads the matrix in the order in which it is stored.
A sweep that turns out to be long stops marking, and looks at every entry.
"""

cimport cython
from libc.math cimport fabs
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from ._storage cimport length

cdef enum:
    BLOCK = 16  # words of marks

# Marking stops once the multiplications are this share of the order.
cdef double DENSE_SHARE = 0.4
# Nanoseconds for a word of marks, an entry that is looked at, a nonzero one, and a multiplication.
cdef double PER_WORD = 0.25, PER_ENTRY = 1.0, PER_NONZERO = 12, PER_TERM = 1.3


@cython.final
cdef class Sweeper:
    """A vector x in the course of a solve. Entries up to `tiny` are taken for zeros."""

    cdef int reset(self, int size) except -1 nogil:
        self.x.assign(size, 0)
        self.marks.assign(size // 64 + 1, 0)
        return 0

    cdef void forward(self, Lists T, int first, int top, const int* name) noexcept nogil:
        """x = (I + T)⁻¹ x, where the columns of T from `first` to `top` are strictly lower.

        Entry i is dropped once it has been used, if name[i] is negative.
        """
        cdef Py_ssize_t terms = 0, nonzeros = 0, w = first >> 6, words = (top + 63) >> 6
        cdef uint64_t word, lowest
        cdef int i
        while w < words and not self.is_dense:
            word = self.marks[w]
            while word:
                lowest = word & (~word + 1)
                i = 64 * w + highest_bit(lowest)
                if fabs(self.x[i]) > self.tiny:
                    subtract_and_mark(self, T, i, self.x[i])
                    terms += length(T, i)
                    nonzeros += 1
                    if name[i] < 0:
                        self.x[i] = 0
                word = self.marks[w] & ~(lowest | (lowest - 1))
            w = next_marked(self, w + 1, words)
            self.is_dense = terms > DENSE_SHARE * top
        for i in range(64 * w, top):
            if fabs(self.x[i]) > self.tiny:
                subtract(self, T, i, self.x[i])
                terms += length(T, i)
                nonzeros += 1
                if name[i] < 0:
                    self.x[i] = 0
        self.work += PER_WORD * (w - (first >> 6)) + PER_ENTRY * max(top - 64 * w, 0)
        self.work += PER_NONZERO * nonzeros + PER_TERM * terms
        self.terms = terms

    cdef void backward(self, Lists T, int top, SparseVector result, const int* name) noexcept nogil:
        """Move (I + T)⁻¹ x, for a strictly upper T, into an empty result, and leave x zero.

        Entry i goes to name[i], or nowhere if that is negative.
        """
        cdef Py_ssize_t terms = 0, words = (top + 63) >> 6, w = words - 1
        cdef int i, bit, count = 0
        cdef double entry
        while w >= 0 and not self.is_dense:
            while self.marks[w]:
                bit = highest_bit(self.marks[w])
                self.marks[w] ^= (<uint64_t> 1) << bit
                i = 64 * w + bit
                entry, self.x[i] = self.x[i], 0
                if fabs(entry) > self.tiny:
                    subtract_and_mark(self, T, i, entry)
                    terms += length(T, i)
                    if name[i] >= 0:
                        result.index[count], result.value[name[i]] = name[i], entry
                        count += 1
            w = last_marked(self, w - 1)
            self.is_dense = terms > DENSE_SHARE * top
        for i in range(min(64 * (w + 1), top) - 1, -1, -1):
            entry, self.x[i] = self.x[i], 0
            if fabs(entry) > self.tiny:
                subtract(self, T, i, entry)
                terms += length(T, i)
                if name[i] >= 0:
                    result.index[count], result.value[name[i]] = name[i], entry
                    count += 1
        for i in range(w + 1):
            self.marks[i] = 0
        result.count, self.terms, self.is_dense = count, terms, False
        self.work += PER_WORD * words + PER_ENTRY * 64 * (w + 1)
        self.work += PER_NONZERO * count + PER_TERM * terms

    cdef void discard(self, int top) noexcept nogil:
        """Leave x zero."""
        cdef Py_ssize_t i, words = (top + 63) >> 6, w = 0
        while w < words:
            self.marks[w] = 0
            for i in range(64 * w, min(64 * w + 64, top)):
                self.x[i] = 0
            w = w + 1 if self.is_dense else next_marked(self, w + 1, words)
        self.is_dense = False

    cdef void copy_nonzeros(self, int top, SparseVector result) noexcept nogil:
        """Overwrite the result's index[k] and value[k] with the k-th nonzero of x."""
        cdef Py_ssize_t words = (top + 63) >> 6, w = 0
        cdef uint64_t word
        cdef int i, count = 0
        if self.is_dense:
            for i in range(top):
                result.index[count], result.value[count] = i, self.x[i]
                count += fabs(self.x[i]) > self.tiny
        else:
            while w < words:
                word = self.marks[w]
                while word:
                    i = 64 * w + highest_bit(word & (~word + 1))
                    result.index[count], result.value[count] = i, self.x[i]
                    count += fabs(self.x[i]) > self.tiny
                    word &= word - 1
                w = next_marked(self, w + 1, words)
        result.count = count
        self.work += PER_ENTRY * top if self.is_dense else PER_WORD * top / 64 + 3 * count


cdef inline bint is_unmarked(Sweeper s, Py_ssize_t first) noexcept nogil:
    """Whether this block is, which the compiler tests in a few instructions."""
    cdef uint64_t either = 0
    cdef int k
    for k in range(BLOCK):
        either |= s.marks[first + k]
    return not either


cdef inline Py_ssize_t next_marked(Sweeper s, Py_ssize_t w, Py_ssize_t words) noexcept nogil:
    """The first word from this one on that has a mark, or else `words`."""
    while w + BLOCK <= words and not s.marks[w] and is_unmarked(s, w):
        w += BLOCK
    while w < words and not s.marks[w]:
        w += 1
    return w


cdef inline Py_ssize_t last_marked(Sweeper s, Py_ssize_t w) noexcept nogil:
    """The last word up to this one that has a mark, or else -1."""
    while w >= BLOCK and not s.marks[w] and is_unmarked(s, w + 1 - BLOCK):
        w -= BLOCK
    while w >= 0 and not s.marks[w]:
        w -= 1
    return w


cdef inline void subtract(Sweeper s, Lists T, int i, double entry) noexcept nogil:
    cdef Py_ssize_t p
    for p in range(T.start[i], T.end[i]):
        s.x[T.index[p]] -= entry * T.value[p]


cdef inline void subtract_and_mark(Sweeper s, Lists T, int i, double entry) noexcept nogil:
    cdef Py_ssize_t p
    for p in range(T.start[i], T.end[i]):
        add_marked(s, T.index[p], -entry * T.value[p])


cdef inline int highest_bit(uint64_t word) noexcept nogil:
    """Read from the exponent of the word as a double. No two adjacent bits are left to round up."""
    cdef double number = <double> <int64_t> (word & ~(word >> 1))
    cdef uint64_t bits
    memcpy(&bits, &number, sizeof(bits))
    return 63 if word >> 63 else <int> (bits >> 52) - 1023
