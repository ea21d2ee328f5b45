cimport cython

from ..text._text cimport Position, Word

cdef enum:
    # A fixed record has at most 15 words: four in each of three names, a type and two numbers.
    MAX_WORDS = 16


cdef enum Layout:
    TYPE_AND_NAME
    NAME_AND_PAIRS
    BOUND


@cython.final
cdef class Record:
    cdef Word text
    cdef Word[MAX_WORDS] words
    cdef int count

    cdef Position split(self, Position start) noexcept
    cdef Py_ssize_t column_of(self, Position position, bint by_character) noexcept
    cdef bint regroup(self, Layout layout, bint by_character) noexcept
