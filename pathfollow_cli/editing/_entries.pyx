"""New entries for a sparse matrix, which wait in a list and are then written in one pass."""

from libc.limits cimport INT_MAX
from libc.math cimport isfinite
from libc.stdint cimport int64_t
from libcpp.algorithm cimport stable_sort

from ..runtime._vector cimport vector

import numpy as np


cdef struct Entry:
    int row, column
    double value


cdef bint comes_before(const Entry& a, const Entry& b) noexcept nogil:
    return a.column < b.column or (a.column == b.column and a.row < b.row)


cdef class Entries:
    cdef vector[Entry] entries

    def __len__(self):
        return self.entries.size()

    def truncate(self, Py_ssize_t count):
        self.entries.resize(count)

    def add(self, const int64_t[:] rows, const int64_t[:] columns, const double[:] values):
        cdef Py_ssize_t k
        for k in range(values.shape[0]):
            self.entries.push_back(Entry(rows[k], columns[k], values[k]))

    def add_compressed(self, A, int first_row, int first_column):
        """From a caller's CSR or CSC matrix. Returns False, and adds nothing, unless that is sound
        and sorted. SciPy would take longer to convert it than the next solve takes.
        """
        starts, indices, data = A.indptr, A.indices, A.data
        for part, kind in ((starts, "i"), (indices, "i"), (data, "f")):
            if type(part) is not np.ndarray or part.dtype.kind != kind or part.ndim != 1:
                return False
        cdef const int64_t[::1] start = starts.astype(np.int64), index = indices.astype(np.int64)
        cdef const double[::1] values = data.astype(float)
        cdef bint by_rows = A.format == "csr", is_sound
        cdef Py_ssize_t lines = A.shape[not by_rows], length = A.shape[by_rows], k, p, before
        cdef Py_ssize_t count = values.shape[0], size = self.entries.size()
        is_sound = start.shape[0] == lines + 1 and start[0] == 0 and index.shape[0] == count
        for k in range(lines):
            is_sound = is_sound and start[k] <= start[k + 1] <= count
            if not is_sound:
                break
            before = -1
            for p in range(start[k], start[k + 1]):
                is_sound &= before < index[p] < length and isfinite(values[p])
                before = index[p]
                if by_rows:
                    self.entries.push_back(Entry(first_row + k, first_column + before, values[p]))
                else:
                    self.entries.push_back(Entry(first_row + before, first_column + k, values[p]))
        if not is_sound:
            self.entries.resize(size)
        return is_sound

    def written_into(self, A, int n):
        """The (values, rows, starts) of A with these entries, and with n columns.

        Of several for one place the last counts, and a 0 removes what was there.
        """
        cdef const int[::1] old_start = A.indptr, old_rows = A.indices
        cdef const double[::1] old_values = A.data
        cdef Py_ssize_t size = self.entries.size(), count = 0, k = 0, p = 0, end, j
        cdef Entry* entry = self.entries.data()
        if old_rows.shape[0] + size > INT_MAX:
            raise MemoryError
        values = np.empty(old_rows.shape[0] + size)
        rows, starts = np.empty(len(values), np.int32), np.zeros(n + 1, np.int32)
        cdef double[::1] new_values = values
        cdef int[::1] new_rows = rows, start = starts
        stable_sort(entry, entry + size, &comes_before)
        for j in range(n):
            end = old_start[min(j + 1, old_start.shape[0] - 1)]
            while k < size and entry[k].column == j:
                while p < end and old_rows[p] <= entry[k].row:
                    new_rows[count], new_values[count] = old_rows[p], old_values[p]
                    count, p = count + 1, p + 1
                if count > start[j] and new_rows[count - 1] == entry[k].row:
                    count -= 1
                new_rows[count], new_values[count] = entry[k].row, entry[k].value
                count, k = count + (entry[k].value != 0), k + 1
            while p < end:
                new_rows[count], new_values[count] = old_rows[p], old_values[p]
                count, p = count + 1, p + 1
            start[j + 1] = count
        return values[:count], rows[:count], starts
