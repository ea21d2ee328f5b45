from libc.stdint cimport int64_t
from libc.string cimport memcmp

ctypedef const unsigned char* Position


cdef struct Word:
    Position start
    Py_ssize_t size


cdef class Cursor:
    cdef object blocks
    cdef bytes block
    cdef Position at
    cdef Position end
    cdef readonly int64_t line

    cdef bint refill(self) except -1


cdef inline bint is_space(unsigned char c) noexcept:
    """A blank, tab, form feed or line break."""
    return c <= 32 and (c == 32 or 9 <= c <= 13)


cdef inline bint is_digit(unsigned char c) noexcept:
    return c'0' <= c <= c'9'


cdef inline bint same(Word a, Word b) noexcept:
    return a.size == b.size and memcmp(a.start, b.start, a.size) == 0


cdef inline bint spells(Word word, const char* lower_case) noexcept:
    """Whether the word is the given one, in any case."""
    cdef Py_ssize_t k
    cdef unsigned char c
    for k in range(word.size):
        c = word.start[k]
        if (c | 32 if c'A' <= c <= c'Z' else c) != lower_case[k]:
            return False
    return lower_case[word.size] == 0


cdef inline str text_of(Word word):
    return (<const char*>word.start)[:word.size].decode("utf-8", "replace")
