"""The passes of `polish.py` over the sides."""

from libc.math cimport fabs

from .._point cimport Point

import numpy as np


cdef class Face:
    """A guess at the sides that are active at the optimum near a point, revised in place."""

    cdef const int[::1] column
    cdef const double[::1] sign, h
    cdef unsigned char[::1] active
    cdef Point near

    def __init__(self, problem, Point near not None, active):
        self.column, self.sign, self.h = problem.side_column, problem.side_sign, problem.h
        self.near, self.active = near, active

    def hold(self, double stiffer, double softer, double least):
        """D, with each active z / s at least `least` and then stiffer, and each other one softer;
        x on the active sides; and 0 for the columns that those hold, 1 for the rest.
        """
        cdef Py_ssize_t j, k, n = self.near.X.shape[0]
        cdef double weight
        result = np.zeros(n), self.near.x.copy(), np.empty(n)
        cdef double[::1] diagonal = result[0], x = result[1], loose = result[2]
        loose[:] = 1
        for k in range(1, self.h.shape[0]):  # Of a column's two sides, only the nearer is active.
            if self.column[k - 1] == self.column[k] and self.active[k - 1] and self.active[k]:
                self.active[k - (self.near.S[k - 1] > self.near.S[k])] = False
        for k in range(self.h.shape[0]):
            j, weight = self.column[k], self.near.Z[k] / self.near.S[k]
            diagonal[j] += stiffer * max(weight, least) if self.active[k] else softer * weight
            if self.active[k]:
                x[j], loose[j] = self.sign[k] * self.h[k], 0
        return result

    def snap(self, double[::1] x, double distance):
        """Move x onto the sides that are this near."""
        cdef Py_ssize_t k
        for k in range(self.h.shape[0]):
            if fabs(self.sign[k] * x[self.column[k]] - self.h[k]) <= distance:
                x[self.column[k]] = self.sign[k] * self.h[k]

    def revise(self, const double[::1] x, const double[::1] prices, double primal, double dual):
        """Take up the sides that x passes, and let go of those from which a price pulls it, by
        more than these amounts. Returns whether there were any.
        """
        cdef Py_ssize_t j, k
        cdef bint is_wrong, was_wrong = False
        for k in range(self.h.shape[0]):
            j = self.column[k]
            if self.active[k]:
                is_wrong = self.sign[k] * prices[j] < -dual
            else:
                is_wrong = self.sign[k] * x[j] - self.h[k] < -primal
            self.active[k] ^= is_wrong
            was_wrong |= is_wrong
        return was_wrong
