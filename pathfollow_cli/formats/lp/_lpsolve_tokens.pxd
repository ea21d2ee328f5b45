cimport cython
from libc.stdint cimport int64_t

from ..text._text cimport Cursor, Position, Word


cdef enum Kind:
    END_OF_FILE
    NAME
    NUMBER
    SIGN
    RELATION
    COLON
    SEMICOLON
    COMMA
    TIMES
    STRAY


cdef struct Token:
    Kind kind
    Word word
    double value  # Of a number, or ±1 of a sign.
    int relation  # The sides that it limits.
    int64_t line


@cython.final
cdef class Tokens(Cursor):
    cdef Token token, following
    cdef bytes held

    cdef int advance(self) except -1
    cdef bint before_weight(self) noexcept
    cdef Position scan_constant(self, Position start) except NULL
    cdef Position scan_operator(self, Position start) noexcept
    cdef int skip_space(self) except -1
    cdef int skip_comment(self) except -1
    cdef int next_line(self) except -1
