from libc.math cimport fma


cdef inline void add_exactly(double* total, double* carry, double a, double b) noexcept nogil:
    """total += a b, and the two rounding errors go to `carry` (Ogita, Rump and Oishi, 2005)."""
    cdef double product = a * b, new = total[0] + product, taken = new - total[0]
    carry[0] += fma(a, b, -product) + ((total[0] - (new - taken)) + (product - taken))
    total[0] = new
