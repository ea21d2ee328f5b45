"""Solves L D L' x = b with a supernodal factor.

Each thread has a *share* of the subtrees. Shares meet only in the *top* of the tree, so in the
forward sweep each works on a vector of its own, whose entries in the top are added up afterwards.
In the top, threads divide the large panels between them.
"""

cimport cython
from libc.stdint cimport int64_t

from ...runtime._pool cimport NogilPool, Range, Work, share
from ._panels cimport Panel, panel, prefetch
from ._simd cimport QUAD, Quad, all_of, less_product, put_quad, quad_at, quad_of, simd_void, total
from ...runtime._scratch cimport doubles

import numpy as np

cdef enum:
    TOP = 0
    # A panel of no more columns than this works on x where it lies.
    NARROW = 2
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
    # The top's vector, which ends as the solution, then each share's.
    cdef double[::1] x
    cdef double[:, ::1] near  # for the top and each share, its current panel's rows of x
    cdef NogilPool pool
    cdef int shares, threads
    cdef Panel divided  # the panel that the threads are dividing
    cdef int parts

    def __init__(self, layout, values, pivots, shares, NogilPool pool):
        self.first, self.rows = layout.first, layout.rows
        self.row_start, self.value_start = layout.row_start, layout.value_start
        self.values, self.pivots, self.pool = values, pivots, pool
        self.threads, self.run_start, self.runs = shares
        self.shares = self.run_start.shape[0] - 2
        self.x = doubles((self.shares + 1) * len(pivots))
        self.near = np.empty((self.shares + 1, layout.tallest + 4 * QUAD))

    def solve(self, double[::1] b):
        """Overwrite b with x."""
        self.b = b
        with nogil:
            if self.shares:
                self.pool.run(<Work>Substitution.forward_share, <void*>self, self.shares)
            self.forward(TOP)
            self.backward(TOP)
            if self.shares:
                self.pool.run(<Work>Substitution.backward_share, <void*>self, self.shares)

    cdef void forward_share(self, int part) noexcept nogil:
        self.forward(part + 1)

    cdef void backward_share(self, int part) noexcept nogil:
        self.backward(part + 1)

    cdef inline Range columns(self, Py_ssize_t run) noexcept nogil:
        return Range(self.first[self.runs[run, 0]], self.first[self.runs[run, 1]])

    cdef simd_void forward(self, int t) noexcept nogil:
        """Apply a share's part of inv(L D), and leave it in the top's vector."""
        cdef Py_ssize_t at = t * self.pivots.shape[0], r, s, k
        cdef Range run
        self.load(t)
        for r in range(self.run_start[t], self.run_start[t + 1]):
            for s in range(self.runs[r, 0], self.runs[r, 1]):
                self.forward_panel(panel(self.first, self.row_start, self.value_start, s), t, at)
            run = self.columns(r)
            for k in range(run.begin, run.end):
                self.x[k] = self.x[at + k] / self.pivots[k]

    cdef inline void load(self, int t) noexcept nogil:
        """A share's vector begins as its own part of b. The top's also gets what theirs left."""
        cdef Py_ssize_t n = self.pivots.shape[0], at = t * n, r, k, other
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
                        self.x[at + k] += self.x[at + other * n + k]
            else:
                for k in range(run.begin, run.end):
                    self.x[at + k] = 0

    cdef simd_void backward(self, int t) noexcept nogil:
        """Apply a share's part of inv(L'), which changes x at its own columns only."""
        cdef Py_ssize_t r, s, k
        cdef Range run
        for r in range(self.run_start[t + 1] - 1, self.run_start[t] - 1, -1):
            for s in range(self.runs[r, 1] - 1, self.runs[r, 0] - 1, -1):
                self.backward_panel(panel(self.first, self.row_start, self.value_start, s), t)
            run = self.columns(r)
            for k in range(run.begin, run.end):
                self.b[k] = self.x[k]

    cdef inline void forward_panel(self, Panel L, int t, Py_ssize_t at) noexcept nogil:
        cdef Py_ssize_t i, j
        cdef double known
        if L.width <= NARROW:
            for j in range(L.width):
                known = self.x[at + L.first + j]
                for i in range(j + 1, L.height):
                    self.x[at + self.rows[L.rows_at + i]] -= self.entry(L, i, j) * known
            return
        self.gather(L, t, at)
        if self.divides(L, t):
            self.forward_strips(L, Range(0, L.width), t)
            self.pool.run(<Work>Substitution.forward_part, <void*>self, self.parts)
        else:
            self.forward_strips(L, Range(0, L.height), t)
        self.scatter(L, L.height, t, at)

    cdef inline void backward_panel(self, Panel L, int t) noexcept nogil:
        cdef Py_ssize_t i, j
        cdef double rest
        if L.width <= NARROW:
            for j in range(L.width - 1, -1, -1):
                rest = self.x[L.first + j]
                for i in range(L.height - 1, j, -1):
                    rest -= self.entry(L, i, j) * self.x[self.rows[L.rows_at + i]]
                self.x[L.first + j] = rest
            return
        self.gather(L, t, 0)
        if self.divides(L, t):
            self.pool.run(<Work>Substitution.backward_part, <void*>self, self.parts)
            self.backward_strips(L, Range(0, L.width), Range(0, L.width), t)
        else:
            self.backward_strips(L, Range(0, L.width), Range(0, L.height), t)
        self.scatter(L, L.width, t, 0)

    cdef inline double entry(self, Panel L, Py_ssize_t i, Py_ssize_t j) noexcept nogil:
        return self.values[L.block + j * L.height + i]

    # A wider panel works on a copy of its rows of x, with no gaps, four rows at a time.
    # The last four may reach past its end, where the copy has zeros and L has finite numbers.

    cdef inline void gather(self, Panel L, int t, Py_ssize_t at) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(L.height):
            self.near[t, i] = self.x[at + self.rows[L.rows_at + i]]
        put_quad(&self.near[t, L.height], all_of(0))

    cdef inline void scatter(self, Panel L, int count, int t, Py_ssize_t at) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(count):
            self.x[at + self.rows[L.rows_at + i]] = self.near[t, i]

    cdef inline bint divides(self, Panel L, int t) noexcept nogil:
        """Whether threads will divide what lies below the panel's diagonal block."""
        cdef int64_t parts = <int64_t>L.width * (L.height - L.width)
        if parts < 2 * ENTRIES_PER_THREAD or t != TOP or self.threads == 1:
            return False
        self.divided, self.parts = L, min(parts // ENTRIES_PER_THREAD, self.threads)
        return True

    cdef void forward_part(self, int part) noexcept nogil:
        cdef Panel L = self.divided
        cdef Range quads = share((L.height - L.width + QUAD - 1) // QUAD, part, self.parts)
        self.forward_strips(L, Range(L.width + QUAD * quads.begin, L.width + QUAD * quads.end), TOP)

    cdef void backward_part(self, int part) noexcept nogil:
        cdef Panel L = self.divided
        self.backward_strips(L, share(L.width, part, self.parts), Range(L.width, L.height), TOP)

    # These apply some of a panel's rows. Rows that begin at 0 also solve for its columns.

    cdef simd_void forward_strips(self, Panel L, Range rows, int t) noexcept nogil:
        cdef Py_ssize_t k, odd = L.width % STRIP
        cdef const double* block = &self.values[L.block]
        cdef double* x = &self.near[t, 0]
        if odd == 1:
            forward_strip(block, L.height, 0, 1, rows, x)
        elif odd == 2:
            forward_strip(block, L.height, 0, 2, rows, x)
        elif odd == 3:
            forward_strip(block, L.height, 0, 3, rows, x)
        for k in range(L.width // STRIP):
            forward_strip(block, L.height, odd + STRIP * k, STRIP, rows, x)

    cdef simd_void backward_strips(self, Panel L, Range columns, Range rows, int t) noexcept nogil:
        cdef Py_ssize_t k, odd = (columns.end - columns.begin) % STRIP
        cdef const double* block = &self.values[L.block]
        cdef double* x = &self.near[t, 0]
        for k in range((columns.end - columns.begin) // STRIP):
            backward_strip(block, L.height, columns.end - STRIP * (k + 1), STRIP, rows, x)
        if odd == 1:
            backward_strip(block, L.height, columns.begin, 1, rows, x)
        elif odd == 2:
            backward_strip(block, L.height, columns.begin, 2, rows, x)
        elif odd == 3:
            backward_strip(block, L.height, columns.begin, 3, rows, x)


cdef inline void forward_strip(
    const double* block, Py_ssize_t height, Py_ssize_t k, int width, Range rows, double* x
) noexcept nogil:
    """Columns k .. k + width of a panel. The width is a constant in each call, so that the
    compiler unrolls its loops.
    """
    cdef const double* strip = block + k * height
    cdef Py_ssize_t i, j, ahead = max(AHEAD, width * height)
    cdef double[STRIP] known
    cdef Quad rest
    for i in range(width):
        known[i] = x[k + i]
        if not rows.begin:
            for j in range(i):
                known[i] -= strip[j * height + k + i] * known[j]
            x[k + i] = known[i]
    for i in range(rows.begin or k + width, rows.end, 4):
        prefetch(strip, width * i + ahead)
        prefetch(strip, width * i + ahead + 8)
        rest = quad_at(x + i)
        for j in range(width):
            rest = less_product(rest, quad_at(strip + j * height + i), all_of(known[j]))
        put_quad(x + i, rest)


cdef inline void backward_strip(
    const double* block, Py_ssize_t height, Py_ssize_t k, int width, Range rows, double* x
) noexcept nogil:
    cdef const double* strip = block + k * height
    cdef Py_ssize_t i, j, top = rows.begin or k + width, ahead = max(AHEAD, width * height)
    cdef Quad[STRIP] sums
    cdef double[STRIP] totals
    cdef Quad known
    for j in range(width):
        sums[j] = all_of(0)
    for i in range(top + (rows.end - top + QUAD - 1) // QUAD * QUAD - QUAD, top - 1, -4):
        prefetch(strip, width * i - ahead)
        prefetch(strip, width * i - ahead + 8)
        known = quad_at(x + i)
        for j in range(width):
            sums[j] = less_product(sums[j], quad_at(strip + j * height + i), known)
    for j in range(width):
        totals[j] = x[k + j] + total(sums[j])
    for i in range(width - 1, -1, -1):
        if not rows.begin:
            for j in range(i):
                totals[j] -= strip[j * height + k + i] * totals[i]
    if width == QUAD:  # In one piece, or the next strip could not read it for some time.
        put_quad(x + k, quad_of(totals[0], totals[1], totals[2], totals[3]))
    else:
        for j in range(width):
            x[k + j] = totals[j]
