# Like NumPy's, and unlike C's, these pass a NaN on. So an overflow fails its check.

cdef inline double larger(double a, double b) noexcept nogil:
    return a if a > b or a != a else b


cdef inline double smaller(double a, double b) noexcept nogil:
    return a if a < b or a != a else b


cdef inline double beyond(double size, double allowance) noexcept nogil:
    return larger(size - allowance, 0)
