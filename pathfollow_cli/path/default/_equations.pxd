cimport cython


@cython.final
cdef class Residuals:
    cdef object whole
    cdef double[::1] primal, bound, dual
    cdef readonly double curvature  # x'Qx
