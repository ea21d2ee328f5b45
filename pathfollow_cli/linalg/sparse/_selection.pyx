"""Some of the entries of a matrix, as (values, rows, starts)."""

from libc.stdint cimport int64_t

from ...runtime._scratch cimport doubles, ints

import numpy as np


def within(A, const unsigned char[::1] has_row, const unsigned char[::1] has_column):
    """Those in some rows and columns, which are numbered anew; and the number of rows."""
    cdef const int[::1] start = A.indptr, rows = A.indices
    cdef const double[::1] values = A.data
    cdef int[::1] place = ints(has_row.shape[0])
    cdef int i, j, p, height = 0, width = 0, end = 0
    for i in range(has_row.shape[0]):
        place[i], height = height, height + has_row[i]
    result = room(A)
    cdef double[::1] new_values = result[0]
    cdef int[::1] new_rows = result[1], new_start = result[2]
    for j in range(has_column.shape[0]):
        if has_column[j]:
            for p in range(start[j], start[j + 1]):
                new_values[end], new_rows[end] = values[p], place[rows[p]]
                end += has_row[rows[p]]
            width += 1
            new_start[width] = end
    return result[0][:end], result[1][:end], result[2][: width + 1], height


def off_the_diagonal(Q):
    cdef const int[::1] start = Q.indptr, rows = Q.indices
    cdef const double[::1] values = Q.data
    cdef int j, p, end = 0
    result = room(Q)
    cdef double[::1] new_values = result[0]
    cdef int[::1] new_rows = result[1], new_start = result[2]
    for j in range(start.shape[0] - 1):
        for p in range(start[j], start[j + 1]):
            new_values[end], new_rows[end] = values[p], rows[p]
            end += rows[p] != j
        new_start[j + 1] = end
    return result[0][:end], result[1][:end], result[2]


cdef tuple room(A):
    return np.empty(len(A.data)), np.empty(len(A.data), np.int32), np.zeros(len(A.indptr), np.int32)


def in_layout(M, factor):
    """The values of a symmetric matrix as its own `Factor` takes them. The diagonal is unset."""
    cdef const int[::1] start = M.indptr, rows = M.indices
    cdef const int[::1] order = factor.order, matrix_rows = factor.matrix_rows
    cdef const int64_t[::1] matrix_start = factor.matrix_start
    cdef const double[::1] values = M.data
    result = np.empty(matrix_rows.shape[0])
    cdef double[::1] matrix = result, column = doubles(order.shape[0])
    cdef Py_ssize_t k, p
    for k in range(order.shape[0]):
        for p in range(start[order[k]], start[order[k] + 1]):
            column[rows[p]] = values[p]
        for p in range(matrix_start[k] + 1, matrix_start[k + 1]):
            matrix[p] = column[order[matrix_rows[p]]]
    return result
