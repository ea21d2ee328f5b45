from ._text cimport Position, Word


cdef Position scan_number(Position start, bint fortran, double* value) except NULL
cdef bint parse_number(Word word, double* value) except -1
cdef bint is_infinity(Word word) noexcept
