"""The values of the matrix K of `_reduced.pyx`, below its diagonal."""

cimport cython
from libc.stdint cimport int64_t

from ...runtime._work_counter cimport WorkCounter, count_work, work_counter
from ...runtime._atomic cimport exchange, fetch_and_add, load
from ...runtime._pool cimport NogilPool, Work
from ...runtime._scratch cimport doubles, ints, ints_of, longs

import numpy as np

cdef enum:
    ELIMINATED = -1
    # Threads claim runs of about this many nanoseconds.
    RUN = 20_000
    # Nanoseconds for a term of A_e Θ A_e', or an entry of K; and to reach a tail.
    PER_TERM = 2
    PER_TAIL = 10
    # Tails are sorted by length up to this one, so that the processor foresees where each ends.
    LONG_TAIL = 16


@cython.final
cdef class Assembly:
    """Entry (k, j) of A_e adds θ[j] A[k, j] times its *tail*, the entries of column j at later
    nodes, to column k of K. The entries of A_k and C are written once, and end each column.
    """

    # The columns of A_e, each sorted by node, in the order of their first nodes.
    cdef int[::1] nodes
    cdef double[::1] values
    # For each node, the entries that have tails: their place, their tail's end, and their column.
    cdef int[::1] tail_start
    cdef int[:, ::1] tails
    cdef const int64_t[::1] matrix_start
    cdef const int[::1] matrix_rows
    cdef int64_t[::1] varying_end
    cdef double[::1] matrix
    cdef const double[::1] theta

    cdef NogilPool pool
    cdef int parts, claimed
    cdef int[::1] run_start
    cdef double[:, ::1] columns  # for each part, the column of K that it is forming

    def __init__(self, A, by_rows, factor, node_of_column, matrix, NogilPool pool, coupling=None):
        self.matrix_start, self.matrix_rows = factor.matrix_start, factor.matrix_rows
        self.matrix, self.pool = matrix, pool
        self.find_tails(A.indptr, by_rows, factor.order, node_of_column)
        self.write_kept(A, by_rows, factor.order, node_of_column, coupling)
        self.parts = pool.reserve(self.cut_runs())
        self.columns = np.zeros((self.parts, len(factor.order)))

    cdef find_tails(
        self, const int[::1] start, by_rows, const int[::1] order, const int[::1] node_of_column
    ):
        cdef const int[::1] row_start = by_rows.indptr, columns = by_rows.indices
        cdef const double[::1] values = by_rows.data
        cdef int m = row_start.shape[0] - 1, j, k, p, length, entries = 0, tails = 0
        for j in range(node_of_column.shape[0]):
            if node_of_column[j] == ELIMINATED and start[j + 1] - start[j] > 1:
                entries += start[j + 1] - start[j]
                tails += start[j + 1] - start[j] - 1
        self.nodes, self.values = ints(entries), doubles(entries)
        self.tail_start = ints_of(order.shape[0] + 1, 0)
        self.tails = np.empty((tails, 3), np.int32)
        cdef int[:, ::1] stored = np.zeros((node_of_column.shape[0], 2), np.int32)  # next, end
        cdef int[:, ::1] spare = np.empty((node_of_column.shape[0], 3), np.int32)
        cdef WorkCounter counter = work_counter("symbolic analysis")
        entries = tails = 0
        for k in range(order.shape[0]):
            if order[k] < m:
                count_work(&counter, 4 * PER_TAIL * (row_start[order[k] + 1] - row_start[order[k]]))
                for p in range(row_start[order[k]], row_start[order[k] + 1]):
                    j = columns[p]
                    length = start[j + 1] - start[j]
                    if node_of_column[j] != ELIMINATED or length == 1:
                        continue
                    if not stored[j, 1]:
                        stored[j, 0], stored[j, 1] = entries, entries + length
                        entries += length
                    self.nodes[stored[j, 0]], self.values[stored[j, 0]] = k, values[p]
                    if stored[j, 0] + 1 < stored[j, 1]:
                        self.tails[tails, 0], self.tails[tails, 1] = stored[j, 0], stored[j, 1]
                        self.tails[tails, 2] = j
                        tails += 1
                    stored[j, 0] += 1
            self.tail_start[k + 1] = tails
            if tails - self.tail_start[k] > LONG_TAIL:
                self.sort_tails(self.tail_start[k], tails, spare)

    cdef void sort_tails(self, int begin, int end, int[:, ::1] spare) noexcept:
        cdef int[LONG_TAIL + 2] places
        cdef int t, length, field
        for length in range(LONG_TAIL + 2):
            places[length] = 0
        for t in range(begin, end):
            places[1 + min(self.tails[t, 1] - self.tails[t, 0], LONG_TAIL)] += 1
        for length in range(LONG_TAIL):
            places[length + 1] += places[length]
        for t in range(begin, end):
            length = min(self.tails[t, 1] - self.tails[t, 0], LONG_TAIL)
            for field in range(3):
                spare[places[length], field] = self.tails[t, field]
            places[length] += 1
        for t in range(begin, end):
            for field in range(3):
                self.tails[t, field] = spare[t - begin, field]

    cdef write_kept(
        self, A, by_rows, const int[::1] order, const int[::1] node_of_column, coupling
    ):
        cdef int m = A.shape[0], size = order.shape[0], j, k, p
        self.varying_end = longs(size)
        self.varying_end[:] = self.matrix_start[1:]
        if size == m:
            return
        cdef const int[::1] start = A.indptr, rows = A.indices
        cdef const int[::1] row_start = by_rows.indptr, columns = by_rows.indices
        cdef const double[::1] by_column = A.data, by_row = by_rows.data
        cdef double[::1] entries = doubles(size)  # by node, before ordering
        cdef int[::1] column_of_node = ints(size)
        cdef const int[::1] link_start = None, linked = None
        cdef const double[::1] links = None
        cdef int64_t q
        if coupling is not None:
            link_start, linked, links = coupling.indptr, coupling.indices, coupling.data
        for j in range(node_of_column.shape[0]):
            if node_of_column[j] != ELIMINATED:
                column_of_node[node_of_column[j]] = j
        for k in range(size):
            if order[k] < m:
                for p in range(row_start[order[k]], row_start[order[k] + 1]):
                    if node_of_column[columns[p]] != ELIMINATED:
                        entries[node_of_column[columns[p]]] = by_row[p]
            else:
                j = column_of_node[order[k]]
                for p in range(start[j], start[j + 1]):
                    entries[rows[p]] = by_column[p]
                if links is not None:
                    for p in range(link_start[j], link_start[j + 1]):
                        entries[node_of_column[linked[p]]] = -links[p]
            q = self.varying_end[k] - 1
            while q > self.matrix_start[k] and max(order[k], order[self.matrix_rows[q]]) >= m:
                self.matrix[q], self.varying_end[k] = entries[order[self.matrix_rows[q]]], q
                q -= 1

    cdef double cut_runs(self) except -1:
        """Returns the nanoseconds of all of them."""
        cdef int size = self.varying_end.shape[0], runs = 0, k
        cdef int[::1] run_start = ints_of(size + 1, 0)
        cdef double total = 0, next_cut = RUN
        for k in range(size):
            total += self.work(k)
            if total > next_cut or k == size - 1:
                runs += 1
                run_start[runs], next_cut = k + 1, total + RUN
        self.run_start = ints(runs + 1)
        self.run_start[:] = run_start[:runs + 1]
        return total

    cdef inline double work(self, int k) noexcept nogil:
        cdef int64_t terms = self.varying_end[k] - self.matrix_start[k]
        cdef int t
        for t in range(self.tail_start[k], self.tail_start[k + 1]):
            terms += self.tails[t, 1] - self.tails[t, 0]
        return PER_TERM * terms + PER_TAIL * <double>(self.tail_start[k + 1] - self.tail_start[k])

    def run(self, const double[::1] theta):
        cdef WorkCounter counter = work_counter("assembling")
        self.theta, self.claimed = theta, 0
        with nogil:
            self.pool.queue.post(<Work>Assembly.help, <void*>self, self.parts)
            try:
                while True:
                    count_work(&counter, PER_TERM * <double>self.take_run(0))
                    if not self.has_runs():
                        break
            finally:
                exchange(&self.claimed, self.run_start.shape[0])
                self.pool.queue.finish()

    cdef void help(self, int part) noexcept nogil:
        while self.has_runs():
            self.take_run(part)

    cdef inline bint has_runs(self) noexcept nogil:
        return load(&self.claimed) < self.run_start.shape[0] - 1

    cdef int64_t take_run(self, int part) noexcept nogil:
        """Returns the number of terms."""
        cdef Py_ssize_t run = fetch_and_add(&self.claimed, 1), k, t, p, terms = 0
        cdef double factor
        if run >= self.run_start.shape[0] - 1:
            return 0
        for k in range(self.run_start[run], self.run_start[run + 1]):
            for t in range(self.tail_start[k], self.tail_start[k + 1]):
                factor = self.theta[self.tails[t, 2]] * self.values[self.tails[t, 0]]
                terms += self.tails[t, 1] - self.tails[t, 0]
                for p in range(self.tails[t, 0] + 1, self.tails[t, 1]):
                    self.columns[part, self.nodes[p]] += factor * self.values[p]
            for p in range(self.matrix_start[k] + 1, self.varying_end[k]):
                self.matrix[p] = self.columns[part, self.matrix_rows[p]]
                self.columns[part, self.matrix_rows[p]] = 0
        return terms
