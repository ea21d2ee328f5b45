"""The vector work of refinement, which threads share."""

cimport cython

from ...runtime._pool cimport NogilPool, Range, Work, share
from ..sparse._lanes cimport dot

cdef enum:
    PER_ENTRY = 2  # nanoseconds


@cython.final
cdef class KrylovVectors:
    """Vectors of n entries and then m. In an inner product, each block is over its own unit."""

    def __init__(self, Py_ssize_t n, Py_ssize_t m, NogilPool pool):
        self.n, self.m, self.pool = n, m, pool
        self.parts = pool.reserve(<double>PER_ENTRY * (n + m))

    cpdef double inner(self, const double[::1] u, const double[::1] v) noexcept:
        cdef double total = 0
        cdef int part
        self.u, self.v = u, v
        with nogil:
            self.pool.run(<Work>KrylovVectors.multiply, <void*>self, self.parts)
        self.u, self.v = None, None
        for part in range(self.parts):
            total += self.sums[part]
        return total

    cdef void multiply(self, int part) noexcept nogil:
        cdef Range rows = share(self.m, part, self.parts)
        cdef double first = dot(self.u, self.v, share(self.n, part, self.parts))
        cdef double second = dot(self.u, self.v, Range(self.n + rows.begin, self.n + rows.end))
        self.sums[part] = (
            first / self.first_unit / self.first_unit + second / self.second_unit / self.second_unit
        )

    cpdef void add(self, double[::1] v, double multiple, const double[::1] u) noexcept:
        """v += multiple u."""
        self.changed, self.multiple, self.u = v, multiple, u
        with nogil:
            self.pool.run(<Work>KrylovVectors.add_part, <void*>self, self.parts)
        self.changed, self.u = None, None

    cdef void add_part(self, int part) noexcept nogil:
        cdef Range rows = share(self.m, part, self.parts)
        cdef Range columns = share(self.n, part, self.parts)
        cdef double multiple = self.multiple
        cdef Py_ssize_t k
        for k in range(columns.begin, columns.end):
            self.changed[k] += multiple * self.u[k]
        for k in range(self.n + rows.begin, self.n + rows.end):
            self.changed[k] += multiple * self.u[k]
