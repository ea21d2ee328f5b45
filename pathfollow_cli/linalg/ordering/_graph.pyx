"""The pattern of the matrix K of `_reduced.pyx`."""

from libc.stdint cimport int64_t

from ...runtime._work_counter cimport WorkCounter, count_work, work_counter
from ...runtime._scratch cimport ints_of

import numpy as np

from ...runtime.machine import require_memory

cdef enum:
    ELIMINATED = -1
    # Nanoseconds for a term of A_e Θ A_e', or an entry of K.
    PER_TERM = 2
    # Nanoseconds to reach a column of A that is not in the cache.
    PER_COLUMN = 100


cdef class Rows:
    """A matrix by rows, named as in SciPy."""

    cdef readonly object indptr, indices, data

    def __init__(self, A):
        cdef const int[::1] start = A.indptr, rows = A.indices
        cdef const double[::1] entries = A.data
        cdef int m = A.shape[0], count = start[start.shape[0] - 1], i, j, p, q
        self.indices, self.data = np.empty(count, np.int32), np.empty(count)
        ends = np.zeros(m + 2, np.int32)  # one place ahead, so that they end as the starts
        self.indptr = ends[:m + 1]
        cdef int[::1] row_start = ends, columns = self.indices
        cdef double[::1] values = self.data
        for p in range(count):
            row_start[rows[p] + 2] += 1
        for i in range(m):
            row_start[i + 2] += row_start[i + 1]
        for j in range(start.shape[0] - 1):
            for p in range(start[j], start[j + 1]):
                q = row_start[rows[p] + 1]
                columns[q], values[q], row_start[rows[p] + 1] = j, entries[p], q + 1


def number_nodes(const int[::1] lengths, const unsigned char[::1] is_kept, int m):
    """The node of each column, and the multiplications that form A_e Θ A_e'."""
    result = np.empty(lengths.shape[0], np.int32)
    cdef int[::1] node_of_column = result
    cdef double squares = 0
    cdef int j, nodes = m
    for j in range(lengths.shape[0]):
        node_of_column[j] = nodes if is_kept[j] else ELIMINATED
        squares += 0 if is_kept[j] else <double>lengths[j] * lengths[j]
        nodes += is_kept[j]
    return result, squares / 2


def reduced_graph(
    A, by_rows, const int[::1] node_of_column, double most_edges, int nodes, coupling=None
):
    """The off-diagonal pattern of K as (indptr, indices). Row i of A is node i.

    A row lists the other rows before the kept columns. Returns None if there are too many edges.
    """
    cdef const int[::1] start = A.indptr, rows = A.indices
    cdef const int[::1] row_start = by_rows.indptr, columns = by_rows.indices
    cdef int m = A.shape[0], i, j, k, p, q
    cdef int64_t[::1] indptr = np.zeros(nodes + 1, np.int64)
    cdef int[::1] indices = np.empty(4 * rows.shape[0] + nodes + 1, np.int32)
    cdef int[::1] seen_by = ints_of(m, -1)
    cdef int64_t end = 0, links = 0 if coupling is None else coupling.nnz
    cdef const int[::1] link_start = None, linked = None
    cdef WorkCounter counter = work_counter("building the graph")
    if links:
        link_start, linked = coupling.indptr, coupling.indices
    with nogil:
        for i in range(m):
            counter.done = <double>i / m
            if end + nodes >= indices.shape[0]:
                with gil:
                    indices = grown(indices, end, 2 * (end + nodes))
            seen_by[i] = i
            for p in range(row_start[i], row_start[i + 1]):
                j = columns[p]
                if node_of_column[j] != ELIMINATED:
                    continue
                count_work(&counter, PER_COLUMN + PER_TERM * <double>(start[j + 1] - start[j]))
                for q in range(start[j], start[j + 1]):
                    k = indices[end] = rows[q]
                    end += seen_by[k] != i  # no branch, for the outcome is unpredictable
                    seen_by[k] = i
            if nodes > m:
                for p in range(row_start[i], row_start[i + 1]):
                    indices[end] = node_of_column[columns[p]]
                    end += indices[end] != ELIMINATED
            indptr[i + 1] = end
            if end > most_edges:
                break
    if end > most_edges:
        return None
    if end + rows.shape[0] + links > indices.shape[0]:
        indices = grown(indices, end, end + rows.shape[0] + links)
    for j in range(node_of_column.shape[0]):
        if node_of_column[j] != ELIMINATED:
            for q in range(start[j], start[j + 1]):
                indices[end] = rows[q]
                end += 1
            if links:
                for q in range(link_start[j], link_start[j + 1]):
                    indices[end] = node_of_column[linked[q]]
                    end += 1
            indptr[node_of_column[j] + 1] = end
    return None if end > most_edges else (indptr.base, indices.base[:end])


cdef grown(int[::1] array, int64_t used, int64_t size):
    require_memory(sizeof(int) * used)
    larger = np.empty(size, np.int32)
    cdef int64_t begin, end, stretch = 1 << 22
    cdef WorkCounter counter = work_counter("building the graph")
    for begin in range(0, used, stretch):  # fresh pages are slow to fill
        end = min(begin + stretch, used)
        larger[begin:end] = array[begin:end]
        count_work(&counter, PER_TERM * (end - begin))
    return larger


def subgraph(const int64_t[::1] indptr, const int[::1] indices, const int[::1] nodes):
    """The graph on some of the nodes, which are numbered as they come."""
    cdef int[::1] number = ints_of(indptr.shape[0], -1)
    cdef int[::1] edges = np.empty(indices.shape[0] + 1, np.int32)
    cdef int64_t[::1] start = np.zeros(nodes.shape[0] + 1, np.int64)
    cdef int64_t p, end = 0
    cdef int k
    for k in range(nodes.shape[0]):
        number[nodes[k]] = k
    for k in range(nodes.shape[0]):
        for p in range(indptr[nodes[k]], indptr[nodes[k] + 1]):
            edges[end] = number[indices[p]]
            end += edges[end] >= 0
        start[k + 1] = end
    return start.base, edges.base[:end]


def lower_triangle(
    const int64_t[::1] indptr, const int[::1] indices, const int[::1] order, const int[::1] position
):
    """The pattern of a graph's matrix, reordered, by columns: the diagonal, then what is below,
    as the graph lists it.
    """
    cdef int n = order.shape[0], k
    cdef int64_t p, end = 0
    cdef int64_t[::1] start = np.zeros(n + 1, np.int64)
    cdef int[::1] rows = np.empty(indices.shape[0] // 2 + n + 1, np.int32)
    cdef WorkCounter counter = work_counter("symbolic analysis")
    for k in range(n):
        count_work(&counter, PER_TERM * (indptr[order[k] + 1] - indptr[order[k]]))
        rows[end] = k
        end += 1
        for p in range(indptr[order[k]], indptr[order[k] + 1]):
            rows[end] = position[indices[p]]
            end += rows[end] > k
        start[k + 1] = end
    return start.base, rows.base[:end]
