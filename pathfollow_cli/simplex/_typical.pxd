# The geometric mean of the sizes that are finite and not 0, to within a factor of 2.

from libc.math cimport INFINITY, exp2, fabs, frexp


cdef struct Mean:
    double exponents
    int count


cdef inline void take_in(Mean* mean, double value) noexcept nogil:
    cdef int exponent
    if 0 < fabs(value) < INFINITY:
        frexp(value * 0.7071, &exponent)
        mean.exponents, mean.count = mean.exponents + exponent, mean.count + 1


cdef inline double typical(Mean mean) noexcept nogil:
    """1 if there is none."""
    return exp2(mean.exponents / mean.count) if mean.count else 1
