"""The Newton system after some of its columns are eliminated.

With A = [A_e A_k], eliminated and kept columns, and Θ = inv(D_e), the system

    [-D  A'] [dx]   [g]                [A_e Θ A_e'   A_k ] [dy  ]   [r + A_e Θ g_e]
    [ A  0 ] [dy] = [r]     becomes    [   A_k'     -D_k ] [dx_k] = [     g_k     ]

and dx_e = Θ (A_e' dy - g_e). Each row and each kept column is a *node* of this matrix, K.
A quadratic objective adds to D its *coupling* C, the entries off its diagonal, among kept columns.
"""

cimport cython
from libc.math cimport sqrt
from libc.stdint cimport int64_t

from ...runtime._pool cimport MOST_THREADS, NogilPool, Range, Work
from ...runtime._scratch cimport doubles
from ..sparse._two_way cimport TwoWayMatrix, sparse_dot
from ._solves cimport ResidualNorms

import numpy as np

from ...runtime.recycling import recycled
from ..ordering._tree import inverse
from ._assembly import Assembly


@cython.final
cdef class Reduction(TwoWayMatrix):
    """Goes from the system to K and back. What K holds is regularised: D is raised to a floor,
    and a shift takes the place of the zero block.
    """

    cdef const int[::1] node_of_row, node_of_column  # the latter is negative if eliminated
    cdef const int64_t[::1] diagonal_at  # for each node, in `matrix`
    cdef object assembly, matrix_array, nodal_array
    cdef double[::1] matrix, nodal  # K, and its right-hand side or solution
    cdef double[::1] theta, raised_by  # 1 / max(D, floor), and max(floor - D, 0)
    cdef double[::1] eliminated  # Θ while assembling, Θ g while reducing; 0 where kept
    cdef double[::1] kept_residual, primal_residual  # by node, and by row
    cdef bint is_coupled
    cdef const int[::1] link_start, link_nodes  # C
    cdef const double[::1] links
    # The arguments and the results of the current pass.
    cdef const double[::1] diagonal, floor, shift, g, r
    cdef double[::1] dx, dy, errors
    cdef bint is_checked, keeps_floor
    cdef ResidualNorms[MOST_THREADS] squares

    def __init__(self, A, by_rows, node_of_column, factor, NogilPool pool, coupling=None):
        """`node_of_column` is in the graph's numbering, and the members are in the factor's."""
        super().__init__(A, by_rows, pool)
        position = inverse(factor.order)
        self.matrix = self.matrix_array = np.empty(len(factor.matrix_rows))
        self.assembly = Assembly(
            A, by_rows, factor, node_of_column, self.matrix_array, pool, coupling
        )
        if len(position) > self.m:
            node_of_column = np.where(node_of_column >= 0, position[node_of_column], node_of_column)
        self.node_of_row, self.node_of_column = position[: self.m], node_of_column
        self.diagonal_at, self.is_coupled = factor.matrix_start, coupling is not None
        if self.is_coupled:
            self.link_start, self.links = coupling.indptr, coupling.data
            self.link_nodes = node_of_column[coupling.indices]
        self.theta, self.raised_by = doubles(self.n), doubles(self.n)
        self.eliminated, self.primal_residual = doubles(self.n), doubles(self.m)
        self.nodal = self.nodal_array = np.empty(len(position))
        self.kept_residual = doubles(len(position))

    def assemble(
        self, const double[::1] diagonal, const double[::1] floor, const double[::1] shift
    ):
        """The lower triangle of K, as the factor takes it."""
        self.diagonal, self.floor, self.shift = diagonal, floor, shift
        self.in_parts(<Work>Reduction.weigh_columns)
        self.in_parts(<Work>Reduction.weigh_rows)
        self.assembly.run(self.eliminated.base)
        return self.matrix_array

    cdef void weigh_columns(self, int part) noexcept nogil:
        cdef Range columns = self.columns_of(part)
        cdef Py_ssize_t j
        cdef double raised
        for j in range(columns.begin, columns.end):
            raised = max(self.diagonal[j], self.floor[j])
            self.theta[j] = self.eliminated[j] = 1 / raised
            self.raised_by[j] = raised - self.diagonal[j]
            if self.node_of_column[j] >= 0:
                self.matrix[self.diagonal_at[self.node_of_column[j]]] = -raised
                self.eliminated[j] = 0

    cdef void weigh_rows(self, int part) noexcept nogil:
        cdef Range rows = self.rows_of(part)
        cdef Py_ssize_t i, p
        cdef double total
        for i in range(rows.begin, rows.end):
            total = 0
            for p in range(self.row_start[i], self.row_start[i + 1]):
                total += self.eliminated[self.columns[p]] * self.by_row[p] * self.by_row[p]
            self.matrix[self.diagonal_at[self.node_of_row[i]]] = total + self.shift[i]

    def reduce(self, const double[::1] g, const double[::1] r):
        """The right-hand side of K, for the factor to overwrite with the solution."""
        self.g, self.r = g, r
        self.in_parts(<Work>Reduction.reduce_columns)
        self.in_parts(<Work>Reduction.reduce_rows)
        return self.nodal_array

    cdef void reduce_columns(self, int part) noexcept nogil:
        cdef Range columns = self.columns_of(part)
        cdef Py_ssize_t j
        for j in range(columns.begin, columns.end):
            self.eliminated[j] = self.theta[j] * self.g[j]
        if self.nodal.shape[0] > self.m:
            for j in range(columns.begin, columns.end):
                if self.node_of_column[j] >= 0:
                    self.nodal[self.node_of_column[j]], self.eliminated[j] = self.g[j], 0

    cdef void reduce_rows(self, int part) noexcept nogil:
        cdef Range rows = self.rows_of(part)
        cdef Py_ssize_t i
        for i in range(rows.begin, rows.end):
            self.nodal[self.node_of_row[i]] = self.r[i] + self.row_times(i, self.eliminated)

    def expand(self, bint is_checked):
        """From that solution: dx and dy in one vector, and the 2-norms of its residuals if it
        `is_checked`.
        """
        result = recycled(self.n + self.m)
        cdef double[::1] answer = result
        self.dx, self.dy, self.is_checked = answer[: self.n], answer[self.n :], is_checked
        self.in_parts(<Work>Reduction.expand_rows)
        self.in_parts(<Work>Reduction.expand_columns)
        if not is_checked:
            return result, None
        self.in_parts(<Work>Reduction.check_rows)
        return result, self.norms()

    cdef void expand_rows(self, int part) noexcept nogil:
        cdef Range rows = self.rows_of(part)
        cdef Py_ssize_t i
        for i in range(rows.begin, rows.end):
            self.dy[i] = self.nodal[self.node_of_row[i]]

    cdef void expand_columns(self, int part) noexcept nogil:
        cdef Range columns = self.columns_of(part)
        cdef Py_ssize_t j, node
        cdef double excess, step, error, floor = 0, rounding = 0
        for j in range(columns.begin, columns.end):
            excess, node = self.column_times(j, self.dy) - self.g[j], self.node_of_column[j]
            if node >= 0:
                step = self.nodal[node]
                error = step / self.theta[j] - excess
                if self.is_coupled and self.is_checked:
                    error += sparse_dot(self.link_start, self.link_nodes, self.links, j, self.nodal)
                self.kept_residual[node] = error
                rounding += error * error
            else:
                step = self.theta[j] * excess
            self.dx[j] = step
            error = self.raised_by[j] * step
            floor += error * error
        self.squares[part].floor, self.squares[part].dual_rounding = floor, rounding

    cdef void check_rows(self, int part) noexcept nogil:
        cdef Range rows = self.rows_of(part)
        cdef Py_ssize_t i
        cdef double residual, by_shift, whole = 0, shift = 0, rounding = 0
        for i in range(rows.begin, rows.end):
            residual = self.primal_residual[i] = self.r[i] - self.row_times(i, self.dx)
            by_shift = self.shift[i] * self.dy[i]
            whole += residual * residual
            shift += by_shift * by_shift
            rounding += (residual - by_shift) * (residual - by_shift)
        self.squares[part].primal, self.squares[part].shift = whole, shift
        self.squares[part].primal_rounding = rounding

    cdef ResidualNorms norms(self) noexcept:
        cdef ResidualNorms total = ResidualNorms(0, 0, 0, 0, 0)
        cdef int part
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

    def residual(self, bint keeps_floor):
        """That of the last `expand`, which was checked: the dual rows, then the primal ones."""
        self.errors = result = recycled(self.n + self.m)
        self.keeps_floor = keeps_floor
        self.in_parts(<Work>Reduction.write_errors)
        self.errors = None
        return result

    cdef void write_errors(self, int part) noexcept nogil:
        cdef Range rows = self.rows_of(part), columns = self.columns_of(part)
        cdef Py_ssize_t i, j
        for j in range(columns.begin, columns.end):
            if not self.keeps_floor:
                self.errors[j] = -self.raised_by[j] * self.dx[j]
            elif self.node_of_column[j] >= 0:
                self.errors[j] = self.kept_residual[self.node_of_column[j]]
            else:
                self.errors[j] = 0
        for i in range(rows.begin, rows.end):
            self.errors[self.n + i] = self.primal_residual[i]
