"""Rows of one entry, as bounds on their columns. See `quadratic.py`."""

from libc.math cimport isinf

from ..linalg._scratch cimport ints_of

import numpy as np

cdef enum:
    NONE = -1


cdef class Singletons:
    cdef readonly object rows  # whether each still says something
    cdef readonly object lower, upper
    cdef readonly bint is_sound  # whether those bounds leave each column a value that can be stated
    cdef object model
    cdef int[::1] floor_entry, cap_entry  # for each column, the entry of A that gave that bound

    def __init__(self, model, double infinite_bound):
        cdef const int[::1] start = model.A.indptr, rows = model.A.indices
        cdef const double[::1] values = model.A.data
        cdef const double[::1] row_lower = model.row_lower, row_upper = model.row_upper
        cdef int m = row_lower.shape[0], n = start.shape[0] - 1, i, j, p
        self.model, self.rows = model, np.empty(m, np.bool_)
        self.lower, self.upper = model.lower.copy(), model.upper.copy()
        self.floor_entry, self.cap_entry, self.is_sound = ints_of(n, NONE), ints_of(n, NONE), True
        cdef unsigned char[::1] stays = self.rows
        cdef double[::1] lower = self.lower, upper = self.upper
        cdef int[::1] length = ints_of(m, 0)
        cdef double first, second
        for p in range(start[n]):
            length[rows[p]] += 1
        for i in range(m):
            stays[i] = length[i] > 1 if length[i] else row_lower[i] > 0 or row_upper[i] < 0
            stays[i] &= not (isinf(row_lower[i]) and isinf(row_upper[i]))
        for j in range(n):
            for p in range(start[j], start[j + 1]):
                if length[rows[p]] == 1:
                    first, second = row_lower[rows[p]] / values[p], row_upper[rows[p]] / values[p]
                    if min(first, second) > lower[j]:
                        lower[j], self.floor_entry[j] = min(first, second), p
                    if max(first, second) < upper[j]:
                        upper[j], self.cap_entry[j] = max(first, second), p
            if lower[j] > upper[j] or max(lower[j], -upper[j]) >= infinite_bound:
                self.is_sound = False

    def price(self, const double[::1] reduced_costs, double[::1] y):
        """A reduced cost that faces a row's bound becomes that row's dual."""
        cdef const int[::1] rows = self.model.A.indices
        cdef const double[::1] values = self.model.A.data
        cdef double sign = self.model.sign
        cdef int j, p
        for j in range(self.floor_entry.shape[0]):
            p = self.floor_entry[j] if sign * reduced_costs[j] > 0 else self.cap_entry[j]
            if p != NONE:
                y[rows[p]] += reduced_costs[j] / values[p]
