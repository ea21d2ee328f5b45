from ._tokens cimport Tokens


cdef enum Section:
    NO_SECTION
    MINIMIZE
    MAXIMIZE
    ROWS
    CUTS
    BOUNDS
    GENERAL
    BINARY
    SEMICONTINUOUS
    SEMIINTEGER
    SETS
    GENERAL_ROWS
    UNSUPPORTED
    END


cdef struct Keyword:
    Section section
    int tokens
    const char* content  # What an unsupported section holds.
    bint is_rare  # Whether it is more often the name of a variable.


cdef Keyword spelled_keyword(Tokens tokens) noexcept
