cimport cython

from ...runtime._pool cimport MOST_THREADS, NogilPool


@cython.final
cdef class KrylovVectors:
    cdef public double first_unit, second_unit
    cdef Py_ssize_t n, m
    cdef NogilPool pool
    cdef int parts
    cdef const double[::1] u, v
    cdef double[::1] changed
    cdef double multiple
    cdef double[MOST_THREADS] sums

    cpdef double inner(self, const double[::1] u, const double[::1] v) noexcept
    cdef void multiply(self, int part) noexcept nogil
    cpdef void add(self, double[::1] v, double multiple, const double[::1] u) noexcept
    cdef void add_part(self, int part) noexcept nogil
