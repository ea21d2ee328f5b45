"""Single passes over one or two vectors."""

from libc.math cimport INFINITY

import numpy as np


def boundary(const double[::1] v, const double[::1] dv):
    """The step at which v + step dv first has a zero, and where; (inf, -1) if it never does."""
    cdef double ratio = 0
    cdef Py_ssize_t k, blocking = -1
    for k in range(v.shape[0]):
        if -dv[k] > ratio * v[k]:
            ratio, blocking = -dv[k] / v[k], k
    return (1 / ratio if ratio > 0 else INFINITY), blocking


def moved(const double[::1] v, const double[::1] dv, double step):
    """v + step dv."""
    result = np.empty(v.shape[0])
    cdef double[::1] new = result
    cdef Py_ssize_t k
    for k in range(v.shape[0]):
        new[k] = v[k] + step * dv[k]
    return result
