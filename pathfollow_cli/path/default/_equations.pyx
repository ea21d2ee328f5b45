"""The equations of `scaled.py`, and their Newton system with s and z eliminated."""

cimport cython
from libc.math cimport fabs

from ...linalg.sparse._columns cimport ByColumns
from ...runtime._pool cimport NogilPool, Range, Work, share
from ...runtime._scratch cimport doubles, ints
from .._point cimport Point

import numpy as np

cdef double ROUNDING = 4e-16


@cython.final
cdef class Residuals:
    """b - Ax,  h - Ex + s,  and  c + Qx - A'y - E'z.  It unpacks as those three."""

    def __init__(self, Py_ssize_t rows, Py_ssize_t sides, Py_ssize_t columns):
        self.whole = np.empty(rows + sides + columns)
        cdef double[::1] whole = self.whole
        self.primal, self.bound = whole[:rows], whole[rows : rows + sides]
        self.dual = whole[rows + sides :]

    def __iter__(self):
        cdef Py_ssize_t bound = self.primal.shape[0], dual = bound + self.bound.shape[0]
        return iter((self.whole[:bound], self.whole[bound:dual], self.whole[dual:]))


@cython.final
cdef class Equations(ByColumns):
    """Side k, a row of E, is the bound  sign[k] x[column[k]] >= h[k]. Sides go by column."""

    def __init__(self, A, b, c, h, column, sign, NogilPool pool, Q=None):
        super().__init__(A, pool)
        self.b, self.c, self.h, self.column, self.sign = b, c, h, column, sign.astype(np.int8)
        self.side_cuts = ints(self.parts + 1)
        self.side_cuts[0], self.side_cuts[self.parts] = 0, len(h)
        for part in range(1, self.parts):
            self.side_cuts[part] = column.searchsorted(np.int32(self.cuts[part]))
        self.dual_rhs, self.primal_rhs = doubles(self.n), doubles(self.m)
        self.diagonal, self.floor, self.shift = doubles(self.n), doubles(self.n), doubles(self.m)
        self.is_curved = Q is not None
        if self.is_curved:
            self.q_start, self.q_rows, self.q_values = Q.indptr, Q.indices, Q.data

    cdef void in_parts(self, Work work) noexcept:
        with nogil:
            self.pool.run(work, <void*>self, self.parts)

    def residuals(self, Point point not None):
        """With one pass over A for both products."""
        cdef Residuals result = Residuals(self.m, self.h.shape[0], self.n)
        self.stand_at(point, result)
        self.in_parts(<Work>Equations.evaluate_columns)
        self.in_parts(<Work>Equations.evaluate_rows)
        if self.is_curved:
            result.curvature = self.add_pull()
        return result

    cdef void stand_at(self, Point point, Residuals residuals) noexcept:
        self.at = point
        self.primal, self.bound, self.dual = residuals.primal, residuals.bound, residuals.dual

    cdef double add_pull(self) noexcept:
        """Add Qx to the dual residual, and return x'Qx."""
        cdef Py_ssize_t j, p
        cdef double pull, curvature = 0
        for j in range(self.n):
            pull = 0
            for p in range(self.q_start[j], self.q_start[j + 1]):
                pull += self.q_values[p] * self.at.X[self.q_rows[p]]
            self.dual[j] += pull
            curvature += self.at.X[j] * pull
        return curvature

    cdef void evaluate_columns(self, int part) noexcept nogil:
        cdef Range chunks = self.begin_part(part)
        cdef Py_ssize_t s, j, k, first
        cdef double bound
        for s in range(chunks.begin, chunks.end):
            first = self.chunks[s]
            self.price(part, s, self.at.Y)
            for j in range(first, self.chunks[s + 1]):
                self.dual[j] = self.c[j] - self.local[part, j - first]
                self.local[part, j - first] = self.at.X[j]
            self.add(part, s, False)
        for k in range(self.side_cuts[part], self.side_cuts[part + 1]):
            j = self.column[k]
            self.dual[j] -= self.sign[k] * self.at.Z[k]
            bound = self.h[k] - self.sign[k] * self.at.X[j] + self.at.S[k]
            # For a distant bound, rounding would swamp every other side.
            self.bound[k] = bound * (fabs(bound) > ROUNDING * self.at.S[k])

    cdef void evaluate_rows(self, int part) noexcept nogil:
        cdef Range rows = share(self.m, part, self.parts)
        cdef Py_ssize_t i
        for i in range(rows.begin, rows.end):
            self.primal[i] = self.b[i] - self.row_sum(i)

    cdef void linearize(
        self, double floor, double typical_x, double shift, double typical_y
    ) noexcept:
        """After `stand_at`: fill `diagonal` with D = E' (Z / S) E, `floor` with
        floor / (|x| + typical_x), and `shift` with shift / (|y| + typical_y)².
        """
        self.floor_scale, self.typical_x = floor, typical_x
        self.shift_scale, self.typical_y = shift, typical_y
        self.in_parts(<Work>Equations.weigh)

    cdef void weigh(self, int part) noexcept nogil:
        cdef Range rows = share(self.m, part, self.parts)
        cdef Py_ssize_t i, j, k
        cdef double scale = self.shift_scale, typical = self.typical_y, size
        for i in range(rows.begin, rows.end):
            size = fabs(self.at.Y[i]) + typical
            self.shift[i] = scale / (size * size) if scale else 0
        scale, typical = self.floor_scale, self.typical_x
        for j in range(self.cuts[part], self.cuts[part + 1]):
            self.diagonal[j], self.floor[j] = 0, scale / (fabs(self.at.X[j]) + typical)
        for k in range(self.side_cuts[part], self.side_cuts[part + 1]):
            self.diagonal[self.column[k]] += self.at.Z[k] / self.at.S[k]

    cdef void condense(self, const double[::1] change, double primal, double dual) noexcept:
        """Fill the right-hand sides of  A'dy - D dx  and  A dx,  for these shares of the residuals.

        The first is  dual - E' (change + Z bound) / s.
        """
        self.change, self.primal_share, self.dual_share = change, primal, dual
        self.in_parts(<Work>Equations.condense_part)

    cdef void condense_part(self, int part) noexcept nogil:
        cdef Range rows = share(self.m, part, self.parts)
        cdef Py_ssize_t i, j, k
        cdef double primal = self.primal_share, dual = self.dual_share, pressure
        for i in range(rows.begin, rows.end):
            self.primal_rhs[i] = primal * self.primal[i]
        for j in range(self.cuts[part], self.cuts[part + 1]):
            self.dual_rhs[j] = dual * self.dual[j]
        for k in range(self.side_cuts[part], self.side_cuts[part + 1]):
            pressure = self.change[k] + self.at.Z[k] * (primal * self.bound[k])
            self.dual_rhs[self.column[k]] -= self.sign[k] * pressure / self.at.S[k]

    cdef void expand(self, Point direction) noexcept:
        """After `condense`: ds = E dx - bound, and dz from Z ds + S dz = change."""
        self.direction = direction
        self.in_parts(<Work>Equations.expand_part)
        self.direction = None

    cdef void expand_part(self, int part) noexcept nogil:
        cdef Py_ssize_t k
        cdef double ds, primal = self.primal_share
        for k in range(self.side_cuts[part], self.side_cuts[part + 1]):
            ds = self.sign[k] * self.direction.X[self.column[k]] - primal * self.bound[k]
            self.direction.S[k] = ds
            self.direction.Z[k] = (self.change[k] - self.at.Z[k] * ds) / self.at.S[k]
