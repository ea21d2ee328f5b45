"""The passes of `start.py` over the sides."""

from libc.math cimport INFINITY, fabs

import numpy as np


def pairs_at(problem, const double[::1] x, const double[::1] minus_reduced_costs):
    """s = Ex - h, and the least z with E'z equal to the reduced costs. Sides go by column."""
    cdef const int[::1] column = problem.side_column
    cdef const double[::1] sign = problem.side_sign, h = problem.h
    cdef Py_ssize_t k, j, sides = h.shape[0]
    cdef bint is_shared
    result = np.empty(sides), np.empty(sides)
    cdef double[::1] s = result[0], z = result[1]
    for k in range(sides):
        j = column[k]
        is_shared = (k > 0 and column[k - 1] == j) or (k + 1 < sides and column[k + 1] == j)
        s[k], z[k] = sign[k] * x[j] - h[k], -sign[k] * minus_reduced_costs[j] / (1 + is_shared)
    return result


def mean_room(const double[::1] s, const double[::1] h, const unsigned char[::1] near):
    """The mean |s| of the near sides whose bounds are not 0."""
    cdef Py_ssize_t k, count = 0
    cdef double total = 0
    for k in range(s.shape[0]):
        if near[k] and h[k] != 0:
            total, count = total + fabs(s[k]), count + 1
    return total / max(count, 1)


def shift_pairs(
    double[::1] s, double[::1] z, const unsigned char[::1] near, double least_s, double least_z
):
    """Make s and z positive, by these shifts at least. Then shift each again by half the other's
    weighted mean of it, over the near sides. Returns s'z over those.
    """
    shift(s, max(-1.5 * least(s), least_s))
    shift(z, max(-1.5 * least(z), least_z))
    cdef double gamma, s_sum, z_sum
    gamma, s_sum, z_sum = sums(s, z, near)
    shift(s, gamma / (2 * z_sum))
    shift(z, gamma / (2 * s_sum))
    return sums(s, z, near)[0]


cdef double least(const double[::1] v) noexcept:
    cdef double found = INFINITY
    cdef Py_ssize_t k
    for k in range(v.shape[0]):
        found = min(found, v[k])
    return found


cdef void shift(double[::1] v, double by) noexcept:
    cdef Py_ssize_t k
    for k in range(v.shape[0]):
        v[k] += by


cdef (double, double, double) sums(
    const double[::1] s, const double[::1] z, const unsigned char[::1] near
) noexcept:
    """Of s z, s and z."""
    cdef double gamma = 0, s_sum = 0, z_sum = 0
    cdef Py_ssize_t k
    for k in range(s.shape[0]):
        if near[k]:
            gamma, s_sum, z_sum = gamma + s[k] * z[k], s_sum + s[k], z_sum + z[k]
    return gamma, s_sum, z_sum
