# When presolve takes two numbers for equal. That is judged relative to `size`, the magnitude of
# the terms behind them, so rescaling a row or a column never changes the outcome. The last two
# tests do depend on scale, but they only ever forgo a reduction.

from libc.math cimport fabs


cdef inline double rounding(double size) noexcept:
    """The error that decimal data and a few hundred operations can leave in a sum."""
    cdef double ROUNDING = 1e-13
    return ROUNDING * size


cdef inline double feasibility_tolerance(double size) noexcept:
    """A violation up to this is no evidence of infeasibility: the solver would accept it."""
    cdef double VIOLATION = 1e-9
    return VIOLATION * size


cdef inline double whole_tolerance(double entry) noexcept:
    """How far an integer column may pass the bound that a row with this entry implies."""
    cdef double OF_COLUMN = 1e-6, OF_ROW = 1e-7
    return min(OF_COLUMN, OF_ROW / fabs(entry))


cdef inline double cleaned(double value, double size) noexcept:
    """The value, or 0 if nothing but rounding error is left of its terms."""
    return 0 if fabs(value) < rounding(size) else value


cdef inline bint is_sound_divisor(double entry, double largest) noexcept:
    """Whether an error in a line, divided by this entry of it, stays small."""
    cdef double SMALLEST_SHARE = 1e-3
    return fabs(entry) >= SMALLEST_SHARE * largest


cdef inline bint is_remote(double bound) noexcept:
    """Whether a bound may stand for infinity. Nothing is sent to one when the costs leave a choice,
    since the digits of the answer would be lost in sums with it.
    """
    cdef double REMOTE = 1e6
    return fabs(bound) >= REMOTE
