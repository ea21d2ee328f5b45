from libc.math cimport INFINITY, frexp, ldexp


cdef inline double nearest_power(double factor) noexcept nogil:
    """Of 2."""
    cdef int exponent
    if not 0 < factor < INFINITY:
        return factor
    cdef double fraction = frexp(factor, &exponent)
    return ldexp(1, exponent - (fraction * fraction < 0.5))
