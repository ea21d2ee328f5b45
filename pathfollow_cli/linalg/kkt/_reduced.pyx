"""The Newton system after some of its columns are eliminated.

With A = [A_e A_k], eliminated and kept columns, and Θ = inv(D_e), the system

    [-D  A'] [dx]   [g]                [A_e Θ A_e'   A_k ] [dy  ]   [r + A_e Θ g_e]
    [ A  0 ] [dy] = [r]     becomes    [   A_k'     -D_k ] [dx_k] = [     g_k     ]

and dx_e = Θ (A_e' dy - g_e). Each row and each kept column is a *node* of this matrix, K.
A quadratic objective adds to D its *coupling* C, the entries off its diagonal, among kept columns.
"""

cimport cython
from libc.math cimport sqrt

from ..sparse._columns cimport ByColumns
from ...runtime._pool cimport NogilPool, Range, Work, share
from ...runtime._scratch cimport doubles

import numpy as np


@cython.final
cdef class Reduction(ByColumns):
    """Goes from the system to K and back. What K holds is regularised: D is raised to a floor,
    and a shift takes the place of the zero block.
    """

    def __init__(
        self, A, node_of_row, node_of_column, matrix_start, matrix, NogilPool pool, coupling=None
    ):
        super().__init__(A, pool)
        self.is_coupled = coupling is not None
        if self.is_coupled:
            self.link_start, self.linked = coupling.indptr, coupling.indices
            self.links = coupling.data
        self.node_of_row, self.node_of_column = node_of_row, node_of_column
        self.diagonal_at, self.matrix = matrix_start, matrix
        self.inverse = self.theta = np.empty(self.n)
        self.raised_by = doubles(self.n)
        self.nodal = self.unknowns = np.empty(len(matrix_start) - 1)
        self.kept_residual = doubles(len(matrix_start))

    cdef void set_diagonal(
        self, const double[::1] diagonal, const double[::1] floor, const double[::1] shift
    ) noexcept:
        """Fill `theta`, and the diagonal of K."""
        self.diagonal, self.floor, self.shift = diagonal, floor, shift
        with nogil:
            self.pool.run(<Work>Reduction.weigh_columns, <void*>self, self.parts)
            self.pool.run(<Work>Reduction.weigh_rows, <void*>self, self.parts)

    cdef void weigh_columns(self, int part) noexcept nogil:
        cdef Range chunks = self.begin_part(part)
        cdef Py_ssize_t s, j, first
        cdef double raised
        for s in range(chunks.begin, chunks.end):
            first = self.chunks[s]
            for j in range(first, self.chunks[s + 1]):
                raised = max(self.diagonal[j], self.floor[j])
                self.inverse[j] = self.local[part, j - first] = 1 / raised
                self.raised_by[j] = raised - self.diagonal[j]
                if self.node_of_column[j] >= 0:
                    self.matrix[self.diagonal_at[self.node_of_column[j]]] = -raised
                    self.local[part, j - first] = 0
            self.add(part, s, True)

    cdef void weigh_rows(self, int part) noexcept nogil:
        cdef Range rows = share(self.m, part, self.parts)
        cdef Py_ssize_t i
        for i in range(rows.begin, rows.end):
            self.matrix[self.diagonal_at[self.node_of_row[i]]] = self.row_sum(i) + self.shift[i]

    cdef void reduce(self, const double[::1] g, const double[::1] r) noexcept:
        """Write the right-hand side of K into `unknowns`."""
        self.g, self.r = g, r
        with nogil:
            self.pool.run(<Work>Reduction.reduce_columns, <void*>self, self.parts)
            self.pool.run(<Work>Reduction.reduce_rows, <void*>self, self.parts)

    cdef void reduce_columns(self, int part) noexcept nogil:
        cdef Range chunks = self.begin_part(part)
        cdef Py_ssize_t s, j, first
        for s in range(chunks.begin, chunks.end):
            first = self.chunks[s]
            for j in range(first, self.chunks[s + 1]):
                self.local[part, j - first] = self.inverse[j] * self.g[j]
            if self.nodal.shape[0] > self.m:
                for j in range(first, self.chunks[s + 1]):
                    if self.node_of_column[j] >= 0:
                        self.nodal[self.node_of_column[j]] = self.g[j]
                        self.local[part, j - first] = 0
            self.add(part, s, False)

    cdef void reduce_rows(self, int part) noexcept nogil:
        cdef Range rows = share(self.m, part, self.parts)
        cdef Py_ssize_t i
        for i in range(rows.begin, rows.end):
            self.nodal[self.node_of_row[i]] = self.r[i] + self.row_sum(i)

    cdef ResidualNorms expand(self, double[::1] answer, bint is_checked) noexcept:
        """Write dx and then dy, once `unknowns` holds the solution. Returns 2-norms, which mean
        something only if it `is_checked`.
        """
        cdef ResidualNorms total = ResidualNorms(0, 0, 0, 0, 0)
        cdef int part
        self.dx, self.dy = answer[: self.n], answer[self.n : self.n + self.m]
        self.is_checked = is_checked
        with nogil:
            self.pool.run(<Work>Reduction.expand_rows, <void*>self, self.parts)
            self.pool.run(<Work>Reduction.expand_columns, <void*>self, self.parts)
            if is_checked:
                self.pool.run(<Work>Reduction.check_rows, <void*>self, self.parts)
        for part in range(self.parts):
            total.floor += self.squares[part].floor
            total.primal_rounding += self.squares[part].primal_rounding
            total.shift += self.squares[part].shift
            total.dual_rounding += self.squares[part].dual_rounding
            total.primal += self.squares[part].primal
        return ResidualNorms(
            sqrt(total.floor),
            sqrt(total.primal_rounding),
            sqrt(total.shift),
            sqrt(total.dual_rounding),
            sqrt(total.primal),
        )

    cdef void expand_rows(self, int part) noexcept nogil:
        cdef Range rows = share(self.m, part, self.parts)
        cdef Py_ssize_t i
        for i in range(rows.begin, rows.end):
            self.dy[i] = self.nodal[self.node_of_row[i]]

    cdef void expand_columns(self, int part) noexcept nogil:
        """A dx comes cheaply here, as each chunk is in the cache."""
        cdef Range chunks = self.begin_part(part)
        cdef Py_ssize_t s, j, first, node
        cdef double excess, step, error, floor = 0, rounding = 0
        for s in range(chunks.begin, chunks.end):
            first = self.chunks[s]
            self.price(part, s, self.dy)
            for j in range(first, self.chunks[s + 1]):
                excess, node = self.local[part, j - first] - self.g[j], self.node_of_column[j]
                if node >= 0:
                    step = self.nodal[node]
                    error = step / self.inverse[j] - excess
                    if self.is_coupled and self.is_checked:
                        error += self.coupling_term(j)
                    self.kept_residual[node] = error
                    rounding += error * error
                else:
                    step = self.inverse[j] * excess
                self.dx[j] = self.local[part, j - first] = step
                error = self.raised_by[j] * step
                floor += error * error
            if self.is_checked:
                self.add(part, s, False)
        self.squares[part].floor, self.squares[part].dual_rounding = floor, rounding

    cdef double coupling_term(self, Py_ssize_t j) noexcept nogil:
        """Entry j of C dx."""
        cdef Py_ssize_t p
        cdef double total = 0
        for p in range(self.link_start[j], self.link_start[j + 1]):
            total += self.links[p] * self.nodal[self.node_of_column[self.linked[p]]]
        return total

    cdef void check_rows(self, int part) noexcept nogil:
        cdef Range rows = share(self.m, part, self.parts)
        cdef Py_ssize_t i
        cdef double residual, by_shift, whole = 0, shift = 0, rounding = 0
        for i in range(rows.begin, rows.end):
            residual, by_shift = self.r[i] - self.row_sum(i), self.shift[i] * self.dy[i]
            whole += residual * residual
            shift += by_shift * by_shift
            rounding += (residual - by_shift) * (residual - by_shift)
        self.squares[part].primal, self.squares[part].shift = whole, shift
        self.squares[part].primal_rounding = rounding

    cdef double[::1] residual(self, bint keeps_floor):
        """That of the last `expand`: the dual rows, then the primal ones."""
        cdef double[::1] result = doubles(self.n + self.m)
        self.errors, self.keeps_floor = result, keeps_floor
        with nogil:
            self.pool.run(<Work>Reduction.write_errors, <void*>self, self.parts)
        self.errors = None
        return result

    cdef void write_errors(self, int part) noexcept nogil:
        cdef Range rows = share(self.m, part, self.parts)
        cdef Py_ssize_t i, j
        for j in range(self.cuts[part], self.cuts[part + 1]):
            if not self.keeps_floor:
                self.errors[j] = -self.raised_by[j] * self.dx[j]
            elif self.node_of_column[j] >= 0:
                self.errors[j] = self.kept_residual[self.node_of_column[j]]
            else:
                self.errors[j] = 0
        for i in range(rows.begin, rows.end):
            self.errors[self.n + i] = self.r[i] - self.row_sum(i)
