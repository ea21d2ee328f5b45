cimport cython


@cython.final
cdef class Scales:
    cdef readonly double primal, dual

    cdef double objective(self, double value) noexcept
