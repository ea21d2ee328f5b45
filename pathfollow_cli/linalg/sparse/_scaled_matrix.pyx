"""The matrix [A  -I] of the simplex method: scaled, stored both ways, and able to gain rows.

Its variables are the n columns of A and then the m rows' activities. 1 in a scaled variable stands
for unit[j] in the model, which is a power of 2, so scaling changes no digit. -I is not stored.
"""

cimport cython
from libc.math cimport fabs

import numpy as np

from ...runtime._scratch cimport view
from ._scaling cimport nearest_power


@cython.final
cdef class ScaledMatrix:
    def __init__(self, A=None, units=None):
        self.minus_one = -1
        if A is not None:
            self.load(A, np.ones(sum(A.shape)) if units is None else units)

    @property
    def units(self):
        return view(self.unit.data(), self.n + self.m, float).copy()

    @property
    def lengths(self):
        """Of the columns of [A  -I]."""
        starts = view(self.start.data(), self.n + 1, np.int32)
        return np.append(np.diff(starts), np.ones(self.m, np.int32))

    cdef int load(self, A, const double[::1] units) except -1:
        """A unit of 0 is chosen here, to make the largest entry of its row or column about 1."""
        cdef const int[::1] start = A.indptr, rows = A.indices
        cdef const double[::1] values = A.data
        cdef int i, j, p, m = A.shape[0], n = A.shape[1]
        cdef double largest
        self.m, self.n = m, n
        self.unit.assign(n + m, 0)
        for j in range(n):
            for p in range(start[j], start[j + 1]):
                i = n + rows[p]
                if not units[i]:
                    self.unit[i] = max(self.unit[i], fabs(values[p]) * units[j])
        for i in range(n, n + m):
            self.unit[i] = nearest_power(units[i] or self.unit[i] or 1)

        self.start.assign(n + 1, 0)
        self.index.resize(start[n])
        self.value.resize(start[n])
        for j in range(n):
            largest = 0
            for p in range(start[j], start[j + 1]):
                self.index[p], self.value[p] = rows[p], values[p] / self.unit[n + rows[p]]
                largest = max(largest, fabs(self.value[p]))
            self.start[j + 1] = start[j + 1]
            self.unit[j] = nearest_power(units[j] or 1 / (largest or 1))
            for p in range(start[j], start[j + 1]):
                self.value[p] *= self.unit[j]
        transpose(
            self.start, self.index, self.value, m, self.row_start, self.row_index, self.row_value
        )
        return count_up(self.own_row, m)

    cdef int append_row(self, Line row) except -1 nogil:
        """A row in the model's units. The columns lack it until `update_columns`."""
        cdef int k, j
        cdef double largest = 0
        for k in range(row.count):
            largest = max(largest, fabs(row.value[k]) * self.unit[row.index[k]])
        self.unit.push_back(nearest_power(largest or 1))
        for k in range(row.count):
            j = row.index[k]
            self.row_index.push_back(j)
            self.row_value.push_back(row.value[k] * self.unit[j] / self.unit.back())
        self.row_start.push_back(self.row_index.size())
        self.m += 1
        return 0

    cdef int keep_rows(self, const char* is_deleted) except -1 nogil:
        """The others move up. The columns keep them all until `update_columns`."""
        cdef int i, p, first, last = 0, kept = 0, entries = 0
        for i in range(self.m):
            first, last = last, self.row_start[i + 1]
            if is_deleted[i]:
                continue
            for p in range(first, last):
                self.row_index[entries] = self.row_index[p]
                self.row_value[entries] = self.row_value[p]
                entries += 1
            self.unit[self.n + kept] = self.unit[self.n + i]
            kept += 1
            self.row_start[kept] = entries
        self.m = kept
        self.unit.resize(self.n + kept)
        self.row_start.resize(kept + 1)
        self.row_index.resize(entries)
        self.row_value.resize(entries)
        return 0

    cdef int update_columns(self) except -1 nogil:
        transpose(
            self.row_start, self.row_index, self.row_value, self.n,
            self.start, self.index, self.value,
        )
        return count_up(self.own_row, self.m)

    cdef int copy(self, ScaledMatrix other) except -1 nogil:
        self.m, self.n = other.m, other.n
        self.unit = other.unit
        self.row_start = other.row_start
        self.row_index = other.row_index
        self.row_value = other.row_value
        self.start = other.start
        self.index = other.index
        self.value = other.value
        return count_up(self.own_row, self.m)


cdef int transpose(
    vector[int]& start, vector[int]& index, vector[double]& value, int lines,
    vector[int]& new_start, vector[int]& new_index, vector[double]& new_value,
) except -1 nogil:
    """Into this many lines. Each is filled from its end, which brings its start into place."""
    cdef int i, j, p, q
    new_start.assign(lines + 1, 0)
    new_index.resize(index.size())
    new_value.resize(index.size())
    for p in range(index.size()):
        new_start[index[p]] += 1
    for i in range(lines):
        new_start[i + 1] += new_start[i]
    for j in range(start.size() - 2, -1, -1):
        for p in range(start[j], start[j + 1]):
            q = new_start[index[p]] - 1
            new_start[index[p]], new_index[q], new_value[q] = q, j, value[p]
    return 0


cdef int count_up(vector[int]& numbers, int count) except -1 nogil:
    while numbers.size() < count:
        numbers.push_back(numbers.size())
    return 0
