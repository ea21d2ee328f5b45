"""Solves L D L' x = b with a supernodal factor.

Each thread has a *share* of the subtrees. Shares meet only in the *top* of the tree, so in the
forward sweep each works on a vector of its own, whose entries in the top are added up afterwards.
In the top, threads divide the large panels between them.
"""

cimport cython
from libc.stdint cimport int64_t

from ._crew cimport Crew, Range, Work, share
from ._panels cimport Panel, panel, prefetch

import numpy as np

cdef enum:
    TOP = 0
    # Columns are taken this many at a time, which share the cost of finding each row.
    STRIP = 4
    # Strips are too short for the processor to foresee, so each fetches this many entries ahead.
    AHEAD = 512
    # A thread's part of a panel has at least this many entries.
    ENTRIES_PER_THREAD = 10_000


@cython.final
cdef class Substitution:
    cdef const int[::1] first, rows
    cdef const int64_t[::1] row_start, value_start
    cdef const double[::1] values, pivots
    # Share t has the panels runs[r, 0] .. runs[r, 1], for r in run_start[t] .. run_start[t + 1].
    cdef const int[::1] run_start
    cdef const int[:, ::1] runs
    cdef double[::1] b
    cdef object given_b
    cdef double[::1] x  # the top's vector, which ends as the solution, then that of each share
    cdef Crew crew
    cdef int shares, threads
    cdef Panel divided  # the panel that the threads are dividing
    cdef int parts

    def __init__(self, layout, values, pivots, shares, Crew crew):
        self.first, self.rows = layout.first, layout.rows
        self.row_start, self.value_start = layout.row_start, layout.value_start
        self.values, self.pivots, self.crew = values, pivots, crew
        self.threads, self.run_start, self.runs = shares
        self.shares = self.run_start.shape[0] - 2
        self.x = np.empty((self.shares + 1) * len(pivots))

    def solve(self, b):
        """Overwrite b with x."""
        if b is not self.given_b:  # Taking a view is slow.
            self.b = self.given_b = b
        with nogil:
            if self.shares:
                self.crew.run(<Work>Substitution.forward_share, <void*>self, self.shares)
            self.forward(TOP)
            self.backward(TOP)
            if self.shares:
                self.crew.run(<Work>Substitution.backward_share, <void*>self, self.shares)

    cdef void forward_share(self, int part) noexcept nogil:
        self.forward(part + 1)

    cdef void backward_share(self, int part) noexcept nogil:
        self.backward(part + 1)

    cdef inline Range columns(self, Py_ssize_t run) noexcept nogil:
        return Range(self.first[self.runs[run, 0]], self.first[self.runs[run, 1]])

    cdef void forward(self, int t) noexcept nogil:
        """Apply a share's part of inv(L D), and leave it in the top's vector."""
        cdef Py_ssize_t n = self.pivots.shape[0], at = t * n, r, k, s, other
        cdef Range run
        for r in range(self.run_start[t], self.run_start[t + 1]):
            run = self.columns(r)
            for k in range(run.begin, run.end):
                self.x[at + k] = self.b[k]
        for r in range(self.run_start[TOP], self.run_start[TOP + 1]):
            run = self.columns(r)
            if t == TOP:
                for other in range(1, self.shares + 1):
                    for k in range(run.begin, run.end):
                        self.x[k] += self.x[other * n + k]
            else:
                for k in range(run.begin, run.end):
                    self.x[at + k] = 0
        for r in range(self.run_start[t], self.run_start[t + 1]):
            for s in range(self.runs[r, 0], self.runs[r, 1]):
                self.forward_panel(panel(self.first, self.row_start, self.value_start, s), t, at)
            run = self.columns(r)
            for k in range(run.begin, run.end):
                self.x[k] = self.x[at + k] / self.pivots[k]

    cdef void backward(self, int t) noexcept nogil:
        """Apply a share's part of inv(L'), which changes x at its own columns only."""
        cdef Py_ssize_t r, k, s
        cdef Range run
        for r in range(self.run_start[t + 1] - 1, self.run_start[t] - 1, -1):
            for s in range(self.runs[r, 1] - 1, self.runs[r, 0] - 1, -1):
                self.backward_panel(panel(self.first, self.row_start, self.value_start, s), t)
            run = self.columns(r)
            for k in range(run.begin, run.end):
                self.b[k] = self.x[k]

    cdef inline void forward_panel(self, Panel L, int t, Py_ssize_t at) noexcept nogil:
        if self.divides(L, t):
            self.forward_strips(L, Range(0, L.width), True, at)
            self.crew.run(<Work>Substitution.forward_part, <void*>self, self.parts)
        else:
            self.forward_strips(L, Range(0, L.height), True, at)

    cdef inline void backward_panel(self, Panel L, int t) noexcept nogil:
        if self.divides(L, t):
            self.crew.run(<Work>Substitution.backward_part, <void*>self, self.parts)
            self.backward_strips(L, Range(0, L.width), Range(0, L.width), True)
        else:
            self.backward_strips(L, Range(0, L.width), Range(0, L.height), True)

    cdef inline bint divides(self, Panel L, int t) noexcept nogil:
        """Whether threads will divide what lies below the panel's diagonal block."""
        cdef int64_t parts = <int64_t>L.width * (L.height - L.width)
        if parts < 2 * ENTRIES_PER_THREAD or t != TOP or self.threads == 1:
            return False
        self.divided, self.parts = L, min(parts // ENTRIES_PER_THREAD, self.threads)
        return True

    cdef void forward_part(self, int part) noexcept nogil:
        cdef Panel L = self.divided
        cdef Range rows = share(L.height - L.width, part, self.parts)
        self.forward_strips(L, Range(L.width + rows.begin, L.width + rows.end), False, 0)

    cdef void backward_part(self, int part) noexcept nogil:
        cdef Panel L = self.divided
        self.backward_strips(L, share(L.width, part, self.parts), Range(L.width, L.height), False)

    # These apply some of a panel's rows, which may `solve` for its columns by holding its diagonal.
    # The width of a strip is a constant in each call, so that the compiler unrolls its loops.

    cdef inline void forward_strips(
        self, Panel L, Range rows, bint solve, Py_ssize_t at
    ) noexcept nogil:
        cdef Py_ssize_t k, odd = L.width % STRIP
        if odd == 1:
            self.forward_strip(L, 0, 1, rows, solve, at)
        elif odd == 2:
            self.forward_strip(L, 0, 2, rows, solve, at)
        elif odd == 3:
            self.forward_strip(L, 0, 3, rows, solve, at)
        for k in range(L.width // STRIP):
            self.forward_strip(L, odd + STRIP * k, STRIP, rows, solve, at)

    cdef inline void backward_strips(
        self, Panel L, Range columns, Range rows, bint solve
    ) noexcept nogil:
        cdef Py_ssize_t k, odd = (columns.end - columns.begin) % STRIP
        for k in range((columns.end - columns.begin) // STRIP):
            self.backward_strip(L, columns.end - STRIP * (k + 1), STRIP, rows, solve)
        if odd == 1:
            self.backward_strip(L, columns.begin, 1, rows, solve)
        elif odd == 2:
            self.backward_strip(L, columns.begin, 2, rows, solve)
        elif odd == 3:
            self.backward_strip(L, columns.begin, 3, rows, solve)

    cdef inline void forward_strip(
        self, Panel L, Py_ssize_t k, int width, Range rows, bint solve, Py_ssize_t at
    ) noexcept nogil:
        """Columns k .. k + width of a panel."""
        cdef Py_ssize_t i, j, height = L.height, origin = L.block + k * height
        cdef Py_ssize_t ahead = max(AHEAD, width * height)
        cdef double[STRIP] known
        cdef double total
        for i in range(width):
            known[i] = self.x[at + L.first + k + i]
            if solve:
                for j in range(i):
                    known[i] -= self.values[origin + j * height + k + i] * known[j]
                self.x[at + L.first + k + i] = known[i]
        for i in range(k + width if solve else rows.begin, rows.end):
            prefetch(&self.values[origin], width * i + ahead)
            total = self.values[origin + i] * known[0]
            for j in range(1, width):
                total += self.values[origin + j * height + i] * known[j]
            self.x[at + self.rows[L.rows_at + i]] -= total

    cdef inline void backward_strip(
        self, Panel L, Py_ssize_t k, int width, Range rows, bint solve
    ) noexcept nogil:
        cdef Py_ssize_t i, j, height = L.height, origin = L.block + k * height
        cdef Py_ssize_t ahead = max(AHEAD, width * height)
        cdef double[STRIP] totals
        cdef double known
        for j in range(width):
            totals[j] = self.x[L.first + k + j]
        # From the bottom up, so that what was solved last is needed last.
        for i in range(rows.end - 1, (k + width if solve else rows.begin) - 1, -1):
            prefetch(&self.values[origin], width * i - ahead)
            known = self.x[self.rows[L.rows_at + i]]
            for j in range(width):
                totals[j] -= self.values[origin + j * height + i] * known
        for i in range(width - 1, -1, -1):
            self.x[L.first + k + i] = totals[i]
            if solve:
                for j in range(i):
                    totals[j] -= self.values[origin + j * height + k + i] * totals[i]
