"""The equations of `scaled.py`, and their Newton system with s and z eliminated."""

cimport cython
from libc.math cimport fabs

from ...linalg.sparse._two_way cimport TwoWayMatrix, sparse_dot
from ...runtime._pool cimport MOST_THREADS, NogilPool, Range, Work
from ...runtime._scratch cimport ints
from .._point cimport Point, joined

import numpy as np

from ...runtime.recycling import recycled

# For a distant bound, a residual below this share of s is rounding, and would swamp the others.
BOUND_ROUNDING = 4e-16


@cython.final
cdef class Residuals:
    """b - Ax,  h - Ex + s,  and  c + Qx - A'y - E'z.  It unpacks as those three."""

    def __init__(self, Py_ssize_t rows, Py_ssize_t sides, Py_ssize_t columns):
        self.whole = recycled(rows + sides + columns)
        cdef double[::1] whole = self.whole
        self.primal, self.bound = whole[:rows], whole[rows : rows + sides]
        self.dual = whole[rows + sides :]

    def __iter__(self):
        cdef Py_ssize_t bound = self.primal.shape[0], dual = bound + self.bound.shape[0]
        return iter((self.whole[:bound], self.whole[bound:dual], self.whole[dual:]))


@cython.final
cdef class Equations(TwoWayMatrix):
    """Side k, a row of E, is the bound  sign[k] x[column[k]] >= h[k]. Sides go by column."""

    cdef const int[::1] column
    cdef const signed char[::1] sign
    cdef int[::1] side_cuts
    cdef const double[::1] b, c, h
    cdef bint is_curved
    cdef const int[::1] q_start, q_rows
    cdef const double[::1] q_values
    cdef double rounding
    # The arguments and the results of the current pass.
    cdef Point at, direction
    cdef const double[::1] change
    cdef double[::1] primal, bound, dual, diagonal, floor, shift, dual_rhs, primal_rhs
    cdef tuple weights, right_sides  # the last three and two of those, as arrays
    cdef double primal_share, dual_share, floor_scale, typical_x, shift_scale, typical_y
    cdef double[MOST_THREADS] curvatures

    def __init__(self, problem, by_rows, NogilPool pool):
        super().__init__(problem.A, by_rows, pool)
        self.b, self.c, self.h, self.rounding = problem.b, problem.c, problem.h, BOUND_ROUNDING
        self.column, self.sign = problem.side_column, problem.side_sign.astype(np.int8)
        self.side_cuts = ints(self.parts + 1)
        self.side_cuts[0], self.side_cuts[self.parts] = 0, len(self.h)
        for part in range(1, self.parts):
            first = np.int32(self.column_cuts[part])
            self.side_cuts[part] = problem.side_column.searchsorted(first)
        self.weights = np.empty(self.n), np.empty(self.n), np.empty(self.m)
        self.right_sides = np.empty(self.n), np.empty(self.m)
        self.diagonal, self.floor, self.shift = self.weights
        self.dual_rhs, self.primal_rhs = self.right_sides
        Q = problem.Q
        self.is_curved = Q is not None
        if self.is_curved:
            self.q_start, self.q_rows, self.q_values = Q.indptr, Q.indices, Q.data

    cdef void stand_at(self, Point point, Residuals residuals) noexcept:
        self.at = point
        self.primal, self.bound, self.dual = residuals.primal, residuals.bound, residuals.dual

    def residuals(self, Point point not None):
        cdef Residuals result = Residuals(self.m, self.h.shape[0], self.n)
        cdef int part
        self.stand_at(point, result)
        self.in_parts(<Work>Equations.evaluate)
        for part in range(self.parts):
            result.curvature += self.curvatures[part]
        return result

    cdef void evaluate(self, int part) noexcept nogil:
        cdef Range rows = self.rows_of(part), columns = self.columns_of(part)
        cdef Py_ssize_t i, j, k
        cdef double bound, pull, curvature = 0
        for i in range(rows.begin, rows.end):
            self.primal[i] = self.b[i] - self.row_times(i, self.at.X)
        for j in range(columns.begin, columns.end):
            self.dual[j] = self.c[j] - self.column_times(j, self.at.Y)
        for k in range(self.side_cuts[part], self.side_cuts[part + 1]):
            j = self.column[k]
            self.dual[j] -= self.sign[k] * self.at.Z[k]
            bound = self.h[k] - self.sign[k] * self.at.X[j] + self.at.S[k]
            self.bound[k] = bound * (fabs(bound) > self.rounding * self.at.S[k])
        if self.is_curved:
            for j in range(columns.begin, columns.end):
                pull = sparse_dot(self.q_start, self.q_rows, self.q_values, j, self.at.X)
                self.dual[j] += pull
                curvature += self.at.X[j] * pull
        self.curvatures[part] = curvature

    def linearize(self, state, double floor, double typical_x, double shift, double typical_y):
        """D = E' (Z / S) E,  floor / (|x| + typical_x),  and  shift / (|y| + typical_y)²."""
        self.stand_at(state.point, state.residuals)
        self.floor_scale, self.typical_x = floor, typical_x
        self.shift_scale, self.typical_y = shift, typical_y
        self.in_parts(<Work>Equations.weigh)
        return self.weights

    cdef void weigh(self, int part) noexcept nogil:
        cdef Range rows = self.rows_of(part), columns = self.columns_of(part)
        cdef Py_ssize_t i, j, k
        cdef double scale = self.shift_scale, typical = self.typical_y, size
        for i in range(rows.begin, rows.end):
            size = fabs(self.at.Y[i]) + typical
            self.shift[i] = scale / (size * size) if scale else 0
        scale, typical = self.floor_scale, self.typical_x
        for j in range(columns.begin, columns.end):
            self.diagonal[j], self.floor[j] = 0, scale / (fabs(self.at.X[j]) + typical)
        for k in range(self.side_cuts[part], self.side_cuts[part + 1]):
            self.diagonal[self.column[k]] += self.at.Z[k] / self.at.S[k]

    def condense(self, const double[::1] change, double primal, double dual):
        """The right-hand sides of  A'dy - D dx  and  A dx,  for these shares of the residuals of
        the state that was linearised. The first is  dual - E' (change + Z bound) / s.
        """
        self.change, self.primal_share, self.dual_share = change, primal, dual
        self.in_parts(<Work>Equations.condense_part)
        return self.right_sides

    cdef void condense_part(self, int part) noexcept nogil:
        cdef Range rows = self.rows_of(part), columns = self.columns_of(part)
        cdef Py_ssize_t i, j, k
        cdef double primal = self.primal_share, dual = self.dual_share, pressure
        for i in range(rows.begin, rows.end):
            self.primal_rhs[i] = primal * self.primal[i]
        for j in range(columns.begin, columns.end):
            self.dual_rhs[j] = dual * self.dual[j]
        for k in range(self.side_cuts[part], self.side_cuts[part + 1]):
            pressure = self.change[k] + self.at.Z[k] * (primal * self.bound[k])
            self.dual_rhs[self.column[k]] -= self.sign[k] * pressure / self.at.S[k]

    def expand(self, answer):
        """The direction, from their dx and dy:  ds = E dx - bound,  and  Z ds + S dz = change."""
        self.direction = direction = joined(answer, self.n, self.h.shape[0])
        self.in_parts(<Work>Equations.expand_part)
        self.direction, self.change = None, None
        return direction

    cdef void expand_part(self, int part) noexcept nogil:
        cdef Py_ssize_t k
        cdef double ds, primal = self.primal_share
        for k in range(self.side_cuts[part], self.side_cuts[part + 1]):
            ds = self.sign[k] * self.direction.X[self.column[k]] - primal * self.bound[k]
            self.direction.S[k] = ds
            self.direction.Z[k] = (self.change[k] - self.at.Z[k] * ds) / self.at.S[k]
