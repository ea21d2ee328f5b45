# distutils: language = c++
# cython: auto_pickle=False
"""A depth-first search over a `LinearProgram`, for test_kept_lp.py.

The models minimise over binary columns, subject to A x <= b in whole numbers.
"""

from libc.math cimport INFINITY, fabs, floor
from libc.stdint cimport int64_t
from libc.time cimport time

from pathfollow_cli.linalg.sparse._scaled_matrix cimport Line
from pathfollow_cli.runtime._atomic cimport exchange, give_way, load
from pathfollow_cli.runtime._vector cimport vector
from pathfollow_cli.simplex._lp cimport LinearProgram, SparseRow, value_of
from pathfollow_cli.simplex._tableau cimport DONE

import numpy as np

cdef enum:
    MANY = 1_000_000

cdef enum:
    CREATED, WAITING, RUNNING, FINISHED


# A solve that a pivot limit or a cutoff may have stopped, at a node with these columns at 0 and 1.
cdef struct Trial:
    int outcome
    int64_t zeros, ones
    double bound, optimum


cdef class Search:
    cdef LinearProgram lp
    cdef const double[:, ::1] A
    cdef const double[::1] b
    cdef vector[Trial] trials
    cdef int n, state, stop
    cdef readonly int nodes, added, deleted
    cdef readonly double best

    def __init__(self, LinearProgram lp, A, b):
        self.lp, self.A, self.b, self.n, self.best = lp, A, b, A.shape[1], INFINITY
        lp.stop = &self.stop

    def run(self):
        """Once `run_without_the_gil` has given the word."""
        with nogil:
            exchange(&self.state, WAITING)
            while load(&self.state) == WAITING:
                give_way()
            self.explore(0, 0)
            exchange(&self.state, FINISHED)

    @property
    def is_waiting(self):
        return load(&self.state) == WAITING

    @property
    def history(self):
        return [self.trials[k] for k in range(self.trials.size())]

    def solve(self, bint stop=False):
        self.stop = stop
        return self.lp.solve(INFINITY, MANY), self.lp.bound

    def set_bounds(self, int j, double lower, double upper):
        self.lp.set_bounds(j, lower, upper)

    def add_row(self, const double[::1] row, double upper):
        cdef const int[::1] columns = np.arange(self.n, dtype=np.int32)
        self.lp.add_row(Line(self.n, &columns[0], &row[0]), -INFINITY, upper)

    def delete_rows(self, const unsigned char[::1] mask):
        self.lp.delete_rows(<const char*> &mask[0])
        return [self.lp.row_id[i] for i in range(self.lp.row_id.size())]

    def multipliers(self, position=None):
        """A row of the basis inverse, or else the dual ray."""
        cdef SparseRow row
        if position is None:
            self.lp.dual_ray(&row)
        else:
            self.lp.inverse_row(position, &row)
        dense = np.zeros(self.lp.tableau.m)
        for k in range(row.index.size()):
            dense[row.index[k]] = row.value[k]
        return dense

    cdef int explore(self, int64_t zeros, int64_t ones) except -1 nogil:
        cdef int64_t first_cut = self.lp.next_row_id
        cdef int j, value
        self.nodes += 1
        self.try_stopping(zeros, ones)
        if self.lp.solve(self.best - 0.5, MANY) == DONE and (self.fractional() >= 0):
            self.add_cut(self.fractional())
        if self.lp.solve(self.best - 0.5, MANY) == DONE:
            j = self.fractional()
            if j < 0:
                self.best = min(self.best, floor(self.lp.bound + 0.5))
            for value in range(2 if j >= 0 else 0):
                self.lp.set_bounds(j, value, value)
                self.explore(zeros | <int64_t> (1 - value) << j, ones | <int64_t> value << j)
                self.lp.set_bounds(j, 0, 1)
        return self.delete_cuts(first_cut)

    cdef int try_stopping(self, int64_t zeros, int64_t ones) except -1 nogil:
        cdef double optimum
        cdef int pivots, outcome
        self.lp.save()
        self.lp.solve(INFINITY, MANY)
        optimum = self.lp.bound
        for pivots in range(4):
            self.lp.restore()
            if pivots < 3:
                outcome = self.lp.solve(INFINITY, pivots)
            else:
                outcome = self.lp.solve(min(optimum, 0.0) - 1, MANY)
            self.trials.push_back(Trial(outcome, zeros, ones, self.lp.bound, optimum))
        return self.lp.restore()

    cdef int fractional(self) noexcept nogil:
        cdef int j
        for j in range(self.n):
            if fabs(value_of(self.lp, j) - 0.5) < 0.499:
                return j
        return -1

    cdef int add_cut(self, int basic) except -1 nogil:
        """Chvátal and Gomory's, from the model's own rows. Sixteenths keep its sums exact."""
        cdef SparseRow weights, cut
        cdef double u, rhs = 0
        cdef int i, j, k
        self.lp.inverse_row(self.lp.tableau.position[basic], &weights)
        cut.value.assign(self.n, 0)
        for k in range(weights.index.size()):
            i, u = weights.index[k], floor(16 * (weights.value[k] - floor(weights.value[k]))) / 16
            if i < self.A.shape[0]:
                rhs += u * self.b[i]
                for j in range(self.n):
                    cut.value[j] += u * self.A[i, j]
        for j in range(self.n):
            cut.index.push_back(j)
            cut.value[j] = floor(cut.value[j])
        self.added += 1
        return self.lp.add_row(
            Line(self.n, cut.index.data(), cut.value.data()), -INFINITY, floor(rhs)
        )

    cdef int delete_cuts(self, int64_t first) except -1 nogil:
        cdef vector[char] is_deleted
        cdef int i
        for i in range(self.lp.row_id.size()):
            is_deleted.push_back(self.lp.row_id[i] >= first)
            self.deleted += is_deleted.back()
        return self.lp.delete_rows(is_deleted.data())


def run_without_the_gil(Search first, Search second):
    """Hold the GIL while two waiting searches run. Returns whether both could finish."""
    cdef int64_t deadline = time(NULL) + 60
    exchange(&first.state, RUNNING)
    exchange(&second.state, RUNNING)
    while time(NULL) < deadline:
        if load(&first.state) == FINISHED and load(&second.state) == FINISHED:
            return True
        give_way()
    return False
