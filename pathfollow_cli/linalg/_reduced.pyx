"""The Newton system after some of its columns are eliminated.

With A = [A_e A_k], eliminated and kept columns, and Θ = inv(D_e), the system

    [-D  A'] [dx]   [g]                [A_e Θ A_e'   A_k ] [dy  ]   [r + A_e Θ g_e]
    [ A  0 ] [dy] = [r]     becomes    [   A_k'     -D_k ] [dx_k] = [     g_k     ]

and dx_e = Θ (A_e' dy - g_e). Each row and each kept column is a *node* of this matrix, K.
"""

cimport cython
from libc.stdint cimport int64_t

from .._pulse cimport Pulse, beat, pulse_of

import numpy as np

from ..machine import require_memory

cdef enum:
    ELIMINATED = -1
    # Threads take turns at runs of this many columns of K, which evens their loads.
    RUN = 32
    # Nanoseconds for a term of A_e Θ A_e', or an entry of K.
    PER_TERM = 2
    # Nanoseconds to reach a column of A that is not in the cache.
    PER_COLUMN = 100


def reduced_graph(A, by_rows, const int[::1] node_of_column, int nodes):
    """The off-diagonal pattern of K as (indptr, indices). Row i of A is node i."""
    cdef const int[::1] start = A.indptr, rows = A.indices
    cdef const int[::1] row_start = by_rows.indptr, columns = by_rows.indices
    cdef int m = A.shape[0], i, j, k, p, q
    cdef int64_t[::1] indptr = np.zeros(nodes + 1, np.int64)
    cdef int[::1] indices = np.empty(4 * rows.shape[0] + nodes + 1, np.int32)
    cdef int[::1] seen_by = np.full(m, -1, np.int32)
    cdef int64_t end = 0
    cdef Pulse pulse = pulse_of("building the graph")
    for i in range(m):
        pulse.done = <double>i / m
        if end + nodes >= indices.shape[0]:
            indices = grown(indices, end, 2 * (end + nodes))
        seen_by[i] = i
        for p in range(row_start[i], row_start[i + 1]):
            j = columns[p]
            if node_of_column[j] != ELIMINATED:
                indices[end] = node_of_column[j]
                end += 1
                continue
            beat(&pulse, PER_COLUMN + PER_TERM * <double>(start[j + 1] - start[j]))
            for q in range(start[j], start[j + 1]):
                k = indices[end] = rows[q]
                end += seen_by[k] != i  # no branch, for the outcome is unpredictable
                seen_by[k] = i
        indptr[i + 1] = end
    if end + rows.shape[0] > indices.shape[0]:
        indices = grown(indices, end, end + rows.shape[0])
    for j in range(node_of_column.shape[0]):
        if node_of_column[j] != ELIMINATED:
            for q in range(start[j], start[j + 1]):
                indices[end] = rows[q]
                end += 1
            indptr[node_of_column[j] + 1] = end
    return np.asarray(indptr), np.asarray(indices)[:end]


cdef grown(int[::1] array, int64_t used, int64_t size):
    require_memory(sizeof(int) * used)
    larger = np.empty(size, np.int32)
    cdef int64_t begin, end, stretch = 1 << 22
    cdef Pulse pulse = pulse_of("building the graph")
    for begin in range(0, used, stretch):  # fresh pages are slow to fill
        end = min(begin + stretch, used)
        larger[begin:end] = array[begin:end]
        beat(&pulse, PER_TERM * (end - begin))
    return larger


def lower_triangle(
    const int64_t[::1] indptr, const int[::1] indices, const int[::1] order, const int[::1] position
):
    """The pattern of a graph's matrix, reordered, by columns: the diagonal, then what is below."""
    cdef int n = order.shape[0], k
    cdef int64_t p, end = 0
    cdef int64_t[::1] start = np.zeros(n + 1, np.int64)
    cdef int[::1] rows = np.empty(indices.shape[0] // 2 + n + 1, np.int32)
    cdef Pulse pulse = pulse_of("symbolic analysis")
    for k in range(n):
        beat(&pulse, PER_TERM * (indptr[order[k] + 1] - indptr[order[k]]))
        rows[end] = k
        end += 1
        for p in range(indptr[order[k]], indptr[order[k] + 1]):
            rows[end] = position[indices[p]]
            end += rows[end] > k
        start[k + 1] = end
    return np.asarray(start), np.asarray(rows)[:end]


@cython.final
cdef class Reduction:
    """A, with its rows numbered as the nodes of K are after ordering."""

    # By columns, each sorted by node.
    cdef int[::1] start, nodes
    cdef double[::1] values
    # By nodes: for each entry of the node's row, its column, and its place in the arrays above.
    cdef int[::1] node_start, columns, places
    cdef const int[::1] node_of_column
    cdef int[::1] column_of_node

    def __init__(self, A, by_rows, const int[::1] order, node_of_column):
        cdef const int[::1] row_start = by_rows.indptr, columns = by_rows.indices
        cdef const double[::1] values = by_rows.data
        cdef int m = A.shape[0], size = order.shape[0], k, j, p, count = 0
        cdef int[::1] end = A.indptr.copy()
        self.start, self.values = A.indptr.copy(), np.empty(A.nnz)
        self.nodes, self.columns, self.places = np.empty((3, A.nnz), np.int32)
        self.node_start = np.zeros(size + 1, np.int32)
        self.node_of_column = node_of_column
        self.column_of_node = np.full(size, -1, np.int32)
        for j in range(A.shape[1]):
            if self.node_of_column[j] != ELIMINATED:
                self.column_of_node[self.node_of_column[j]] = j
        for k in range(size):
            if order[k] < m:
                for p in range(row_start[order[k]], row_start[order[k] + 1]):
                    j = columns[p]
                    self.nodes[end[j]], self.values[end[j]] = k, values[p]
                    self.columns[count], self.places[count] = j, end[j]
                    end[j] += 1
                    count += 1
            self.node_start[k + 1] = count

    def assemble(
        self,
        const double[::1] theta,
        const double[::1] shift,
        const int64_t[::1] matrix_start,
        const int[::1] matrix_rows,
        double[::1] matrix,
        int part,
        int parts,
    ):
        """Fill one of several parts of the lower triangle of K + diag(shift); theta is 1 / D."""
        cdef double[::1] column = np.zeros(shift.shape[0])
        cdef Py_ssize_t k, j, p, q
        cdef double factor
        cdef Py_ssize_t terms, columns
        cdef Pulse pulse = pulse_of("assembling")
        with nogil:
            for k in range(shift.shape[0]):
                if k // RUN % parts != part:
                    continue
                j, terms = self.column_of_node[k], matrix_start[k + 1] - matrix_start[k]
                if j >= 0:
                    column[k] = -1 / theta[j]
                    for q in range(self.start[j], self.start[j + 1]):
                        if self.nodes[q] > k:
                            column[self.nodes[q]] = self.values[q]
                columns = self.node_start[k + 1] - self.node_start[k]
                for p in range(self.node_start[k], self.node_start[k + 1]):
                    j = self.columns[p]
                    if self.node_of_column[j] == ELIMINATED:
                        factor = theta[j] * self.values[self.places[p]]
                        terms += self.start[j + 1] - self.places[p]
                        for q in range(self.places[p], self.start[j + 1]):
                            column[self.nodes[q]] += factor * self.values[q]
                    elif self.node_of_column[j] > k:
                        column[self.node_of_column[j]] = self.values[self.places[p]]
                column[k] += shift[k]
                for p in range(matrix_start[k], matrix_start[k + 1]):
                    matrix[p], column[matrix_rows[p]] = column[matrix_rows[p]], 0
                beat(&pulse, PER_TERM * terms + PER_COLUMN * columns)

    def reduce(self, const double[::1] theta, const double[::1] g, int begin, int end):
        """What columns begin .. end add to the right-hand side of K."""
        result = np.zeros(self.column_of_node.shape[0])
        cdef double[::1] rhs = result
        cdef Py_ssize_t j, q
        cdef double factor
        with nogil:
            for j in range(begin, end):
                if self.node_of_column[j] != ELIMINATED:
                    rhs[self.node_of_column[j]] = g[j]
                    continue
                factor = theta[j] * g[j]
                for q in range(self.start[j], self.start[j + 1]):
                    rhs[self.nodes[q]] += factor * self.values[q]
        return result

    def expand(
        self,
        const double[::1] theta,
        const double[::1] diagonal,
        const double[::1] g,
        const double[::1] solution,
        double[::1] dx,
        double[::1] image,
        int begin,
        int end,
    ):
        """Columns begin .. end of dx, from a solution of K, and of image = A'dy - diagonal dx.

        Returns their part of A dx, by node. It comes cheaply, as each column is in the cache.
        """
        result = np.zeros(solution.shape[0])
        cdef double[::1] activity = result
        cdef Py_ssize_t j, q
        cdef double price, step
        with nogil:
            for j in range(begin, end):
                price = 0
                for q in range(self.start[j], self.start[j + 1]):
                    price += self.values[q] * solution[self.nodes[q]]
                if self.node_of_column[j] == ELIMINATED:
                    step = theta[j] * (price - g[j])
                else:
                    step = solution[self.node_of_column[j]]
                dx[j], image[j] = step, price - diagonal[j] * step
                for q in range(self.start[j], self.start[j + 1]):
                    activity[self.nodes[q]] += self.values[q] * step
        return result
