"""Writing entries into a sparse matrix, in one pass."""

import numpy as np


def overwritten(A, int n, const int[::1] rows, const int[::1] columns, const double[::1] values):
    """The (values, rows, starts) of A with these entries, and with n columns.

    The entries are sorted by column and then row. Of several for one place the last counts.
    """
    cdef const int[::1] old_start = A.indptr, old_rows = A.indices
    cdef const double[::1] old_values = A.data
    cdef Py_ssize_t size = old_rows.shape[0] + rows.shape[0], count = 0, k = 0, p = 0, end, j
    if size > 2147483647:
        raise MemoryError
    result = np.empty(size), np.empty(size, np.int32), np.zeros(n + 1, np.int32)
    cdef double[::1] new_values = result[0]
    cdef int[::1] new_rows = result[1], start = result[2]
    for j in range(n):
        end = old_start[min(j + 1, old_start.shape[0] - 1)]
        while k < rows.shape[0] and columns[k] == j:
            while p < end and old_rows[p] <= rows[k]:
                new_rows[count], new_values[count] = old_rows[p], old_values[p]
                count, p = count + 1, p + 1
            if count > start[j] and new_rows[count - 1] == rows[k]:
                count -= 1
            new_rows[count], new_values[count] = rows[k], values[k]
            count, k = count + (values[k] != 0), k + 1
        while p < end:
            new_rows[count], new_values[count] = old_rows[p], old_values[p]
            count, p = count + 1, p + 1
        start[j + 1] = count
    return result[0][:count], result[1][:count], result[2]
