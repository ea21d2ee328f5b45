cimport cython


@cython.final
cdef class Norms:
    cdef readonly double largest, mean, length


@cython.final
cdef class StateNorms:
    cdef readonly Norms x, y, z, primal, bound, dual
    cdef readonly double cost, dual_value, gamma
