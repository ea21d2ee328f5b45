cimport cython


@cython.final
cdef class Point:
    cdef double[::1] X, S, Y, Z  # the parts, for kernels
    cdef object free, positive  # (x, y) and (s, z), each in one piece, if the point was `joined`
    cdef tuple arrays  # the parts, once Python has asked for them

    cdef tuple parts(self)


cdef Point joined(free, Py_ssize_t columns, Py_ssize_t pairs)
cdef Point blank(Py_ssize_t columns, Py_ssize_t rows, Py_ssize_t pairs)


cdef inline void move(
    const double[::1] v,
    double step,
    const double[::1] dv,
    double[::1] new,
    Py_ssize_t begin,
    Py_ssize_t end,
) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(begin, end):
        new[k] = v[k] + step * dv[k]
