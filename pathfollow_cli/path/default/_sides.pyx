"""The columns and the sides of `scaled.py`."""

from libc.math cimport INFINITY

from .._point cimport Point

import numpy as np


def columns_of(model, const double[::1] row_scale, const double[::1] column_scale, Py_ssize_t n):
    """(column_scale, c, lower, upper) of the n scaled columns, with the slacks last; and b."""
    cdef const double[::1] cost = model.c, lower = model.lower, upper = model.upper
    cdef const double[::1] row_lower = model.row_lower, row_upper = model.row_upper
    result, rhs = np.zeros((4, n)), np.zeros(row_scale.shape[0])
    cdef double[:, ::1] new = result
    cdef double[::1] b = rhs
    cdef double sign = model.sign, scale
    cdef Py_ssize_t i, j, k
    for j in range(cost.shape[0]):
        scale = column_scale[j]
        new[0, j], new[1, j] = scale, sign * cost[j] * scale
        new[2, j], new[3, j] = lower[j] / scale, upper[j] / scale
    k = cost.shape[0]
    for i in range(b.shape[0]):
        scale = row_scale[i]
        if row_lower[i] == row_upper[i]:
            b[i] = row_lower[i] * scale
        else:
            new[0, k], new[2, k], new[3, k] = 1 / scale, row_lower[i] * scale, row_upper[i] * scale
            k += 1
    return result, rhs


def unscaled(
    model, Point point not None, const double[::1] row_scale, const double[::1] column_scale
):
    """The model's x, within its bounds, and its duals. A NaN stays one."""
    cdef const double[::1] lower = model.lower, upper = model.upper
    result = np.empty(lower.shape[0]), np.empty(row_scale.shape[0])
    cdef double[::1] x = result[0], y = result[1]
    cdef double sign = model.sign, value
    cdef Py_ssize_t i, j
    for j in range(x.shape[0]):
        value = point.X[j] * column_scale[j]
        x[j] = lower[j] if value < lower[j] else upper[j] if value > upper[j] else value
    for i in range(y.shape[0]):
        y[i] = sign * point.Y[i] * row_scale[i]
    return result


def sides_of(const double[::1] lower, const double[::1] upper):
    """(column, sign, h), for each finite bound  sign x[column] >= h."""
    cdef Py_ssize_t j, k = 0, count = 0
    for j in range(lower.shape[0]):
        count += (lower[j] > -INFINITY) + (upper[j] < INFINITY)
    result = np.empty(count, np.int32), np.empty(count), np.empty(count)
    cdef int[::1] column = result[0]
    cdef double[::1] sign = result[1], h = result[2]
    for j in range(lower.shape[0]):
        if lower[j] > -INFINITY:
            column[k], sign[k], h[k] = j, 1, lower[j]
            k += 1
        if upper[j] < INFINITY:
            column[k], sign[k], h[k] = j, -1, -upper[j]
            k += 1
    return result
