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
    UNSUPPORTED
    END


cdef struct Keyword:
    Section section
    int tokens
    const char* content  # What an unsupported section holds.


cdef Keyword spelled_keyword(Tokens tokens) noexcept
