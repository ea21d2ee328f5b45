cimport cython

from ...runtime._pool cimport NogilPool, Work
from .._point cimport Point

cdef enum:
    BLENDS = 7
    MOST_PARTS = 16  # more would only wait for memory


cdef struct Blocks:
    # For each weight, the largest -dv / v, and where it is.
    double[BLENDS] ratio
    Py_ssize_t[BLENDS] at


@cython.final
cdef class Line:
    cdef readonly double primal_limit, dual_limit
    cdef readonly double primal, dual  # the same, up to a full step
    cdef readonly Py_ssize_t primal_blocker, dual_blocker  # or -1

    cdef Point at, d
    cdef NogilPool pool
    cdef int parts
    # The arguments and the results of the current pass.
    cdef Point older, new
    cdef double[::1] change
    cdef double primal_factor, dual_factor, low, high
    cdef Blocks[MOST_PARTS] primal_blocks, dual_blocks
    cdef double[MOST_PARTS] sums

    cpdef double complementarity(self) noexcept
    cpdef (double, double) blocking_products(self) noexcept
    cpdef Point moved(self, double primal, double dual)
    cpdef second_order_change(self, double mu, double weight, double[::1] change)
    cpdef recentred_change(
        self, double primal, double dual, double low, double high, double[::1] change
    )
    cdef void in_parts(self, Work work) noexcept
    cdef void find_blocks(self, int part) noexcept nogil
    cdef void blend(self, int part) noexcept nogil
    cdef void add_products(self, int part) noexcept nogil
    cdef void advance(self, int part) noexcept nogil
    cdef void correct(self, int part) noexcept nogil
    cdef void recentre(self, int part) noexcept nogil
