cdef class Limits:
    cdef const double[::1] least, most, c
    cdef double sign
