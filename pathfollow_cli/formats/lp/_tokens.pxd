cimport cython
from libc.stdint cimport int64_t

from ..text._text cimport Cursor, Position, Word


cdef enum Kind:
    END_OF_FILE
    NAME
    LABEL  # A name and its colon.
    NUMBER
    SIGN
    RELATION
    TIMES
    QUADRATIC  # [ or ^
    CLOSE  # The ] of quadratic terms.
    ARROW
    STRAY


cdef struct Token:
    Kind kind
    Word word
    double value  # Of a number, or ±1 of a sign.
    int relation
    int64_t line
    bint starts_line
    bint in_column_1


@cython.final
cdef class Tokens(Cursor):
    cdef Token token
    cdef bytes held
    cdef Position line_start
    cdef bint at_new_line, in_brackets

    cdef int advance(self) except -1
    cdef bint skip(self, unsigned char character) except -1
    cdef bint followed_by(self, const char* lower_case) noexcept
    cdef bint before_weight(self) noexcept
    cdef Position scan_word(self, Position start) except NULL
    cdef Position scan_operator(self, Position start) except NULL
    cdef int skip_space(self) except -1
