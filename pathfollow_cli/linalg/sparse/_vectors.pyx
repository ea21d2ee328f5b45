"""Passes over long vectors, which threads share."""

cimport cython
from libc.math cimport fabs

from ...runtime._pool cimport MOST_THREADS, NogilPool, Range, Work, share
from ._lanes cimport dot

from ...runtime.recycling import recycled

cdef double PER_ENTRY = 1  # nanoseconds


@cython.final
cdef class Vectors:
    """Vectors in the processor's memory. `gpu/vectors.py` has the same methods for a GPU's."""

    cdef NogilPool pool
    cdef int parts
    # The arguments and the results of the current pass.
    cdef const double[::1] u, v
    cdef double[::1] target
    cdef double multiple
    cdef double[MOST_THREADS] sums

    def __init__(self, NogilPool pool):
        self.pool = pool

    def place(self, array):
        """An array from the processor's memory, as it is held here."""
        return array

    def fetch(self, vector):
        """The reverse of `place`."""
        return vector

    def dot(self, const double[::1] u, const double[::1] v):
        return self.run(<Work>Vectors.dot_part, u, v)

    def weighted_size(self, const double[::1] v, const double[::1] weights):
        """|v|' weights."""
        return self.run(<Work>Vectors.size_part, weights, v)

    def add(self, double[::1] target, double multiple, const double[::1] u):
        """target += multiple u."""
        self.target, self.multiple = target, multiple
        self.run(<Work>Vectors.add_part, u, u)

    def minus_product(self, const double[::1] u, const double[::1] v):
        """-u v, entry by entry."""
        self.target = result = recycled(u.shape[0])
        self.run(<Work>Vectors.product_part, u, v)
        return result

    cdef double run(self, Work work, const double[::1] u, const double[::1] v) except? -1:
        cdef double total = 0
        cdef int part
        self.u, self.v, self.parts = u, v, self.pool.reserve(PER_ENTRY * u.shape[0])
        with nogil:
            self.pool.run(work, <void*>self, self.parts)
        for part in range(self.parts):
            total, self.sums[part] = total + self.sums[part], 0
        self.u = self.v = self.target = None
        return total

    cdef inline Range entries(self, int part) noexcept nogil:
        return share(self.u.shape[0], part, self.parts)

    cdef void dot_part(self, int part) noexcept nogil:
        self.sums[part] = dot(self.u, self.v, self.entries(part))

    cdef void size_part(self, int part) noexcept nogil:
        cdef Range entries = self.entries(part)
        cdef double total = 0
        cdef Py_ssize_t k
        for k in range(entries.begin, entries.end):
            total += self.u[k] * fabs(self.v[k])
        self.sums[part] = total

    cdef void add_part(self, int part) noexcept nogil:
        cdef Range entries = self.entries(part)
        cdef double multiple = self.multiple
        cdef Py_ssize_t k
        for k in range(entries.begin, entries.end):
            self.target[k] += multiple * self.u[k]

    cdef void product_part(self, int part) noexcept nogil:
        cdef Range entries = self.entries(part)
        cdef Py_ssize_t k
        for k in range(entries.begin, entries.end):
            self.target[k] = -self.u[k] * self.v[k]
