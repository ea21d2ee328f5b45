"""Left-looking supernodal factorisation K = L D L' of a quasi-definite matrix.

A panel is loaded from K, receives the updates of earlier panels in a fixed order, and is then
factorised as a dense block. Only one thread ever writes to a panel, so the factor is the same, bit
for bit, whichever thread takes which task.
"""

cimport cython
from cpython.mem cimport PyMem_Calloc, PyMem_Free
from cpython.pythread cimport (
    NOWAIT_LOCK,
    WAIT_LOCK,
    PyThread_acquire_lock,
    PyThread_allocate_lock,
    PyThread_free_lock,
    PyThread_release_lock,
    PyThread_type_lock,
)
from libc.math cimport fabs
from libc.stdint cimport int64_t

from .._pulse cimport Pulse, beat, check_in, pulse_of
from ._panels cimport Panel, panel, subtract_product

import numpy as np


cdef extern from "pythread.h":
    bint PyThread_acquire_lock_timed(PyThread_type_lock, long long microseconds, int) nogil


cdef enum:
    # An update of fewer multiplications than this is quicker in plain loops than in dgemm.
    BLAS_THRESHOLD = 400
    # The recursion within a panel ends at this many columns.
    LEAF_WIDTH = 4
    # An update is formed this many rows at a time, so that it is in the cache when it is scattered.
    STRIP = 248
    # A thread that waits for a task comes to a checkpoint after this many microseconds.
    PATIENCE = 30_000

# Nanoseconds for an entry of an update, and for each of its terms.
cdef double PER_ENTRY = 1.5, PER_TERM = 0.07

# A pivot is a sum, and its error is proportional to its *magnitude*, the sum of its terms' sizes.
# Every pivot is pushed away from zero by about that error, which keeps a singular block definite.
cdef double PIVOT_BOOST = 1e-15
# A pivot that is still below this fraction of its magnitude is all rounding error. It becomes so
# large that its unknown is 0 and its equation is ignored (Wright, SIAM J. Optim. 9, 1999): a small
# replacement would spread the error through the rest of the factor.
cdef double PIVOT_NOISE = 1e-16
cdef double MENDED_PIVOT = 1e128


cdef inline double update_work(Panel source, int top, int depth) noexcept nogil:
    return (PER_ENTRY + PER_TERM * source.width) * (source.height - top) * depth


@cython.final
cdef class TaskBoard:
    """Hands out tasks in order, and lets a thread wait until an earlier task is finished."""

    # locks[t] is held until task t is finished; locks[count] guards the counter.
    cdef PyThread_type_lock* locks
    cdef int count, claimed

    def __cinit__(self, int count):
        self.locks = <PyThread_type_lock*>PyMem_Calloc(count + 1, sizeof(PyThread_type_lock))
        if self.locks == NULL:
            raise MemoryError
        self.count = count
        for task in range(count + 1):
            self.locks[task] = PyThread_allocate_lock()
            if self.locks[task] == NULL:
                raise MemoryError
            if task < count:
                PyThread_acquire_lock(self.locks[task], NOWAIT_LOCK)

    def __dealloc__(self):
        for task in range(self.count + 1 if self.locks != NULL else 0):
            if self.locks[task] != NULL:
                PyThread_free_lock(self.locks[task])
        PyMem_Free(self.locks)

    cdef int claim(self) noexcept nogil:
        """The next task; `count` or more when none is left."""
        PyThread_acquire_lock(self.locks[self.count], WAIT_LOCK)
        cdef int task = self.claimed
        self.claimed += 1
        PyThread_release_lock(self.locks[self.count])
        return task

    cdef void finish(self, int task) noexcept nogil:
        PyThread_release_lock(self.locks[task])

    cdef int wait_for(self, int task, Pulse* pulse) except -1 nogil:
        """A task that was cut short is never finished, so this too must end at a checkpoint."""
        while not PyThread_acquire_lock_timed(self.locks[task], PATIENCE, 0):
            check_in(pulse)
        PyThread_release_lock(self.locks[task])
        return 0


@cython.final
cdef class Worker:
    """One thread's view of the factor, with its own workspace."""

    cdef const int[::1] first, rows, sequence, task_start, task_of, matrix_rows
    cdef const int64_t[::1] row_start, value_start, update_start, matrix_start
    cdef const int[:, ::1] updates
    cdef const double[::1] signs, matrix
    cdef double[::1] values, pivots
    cdef int mended
    cdef const double[::1] progress
    cdef Pulse pulse

    cdef int[::1] place  # where each row of L sits in the current panel
    cdef int[::1] landing  # the same for the rows of the current update
    cdef double[::1] scaled  # the top of an update's source, times D
    cdef double[::1] product  # a strip of an update, before it is scattered
    cdef double[::1] magnitude  # of each pivot in the panel
    cdef double[::1] sizes  # the same for the pivots that the current update reaches
    cdef unsigned char[::1] finished  # the tasks that this thread knows to be finished

    def __init__(self, layout, schedule, signs, values, pivots):
        self.first, self.rows = layout.first, layout.rows
        self.row_start, self.value_start = layout.row_start, layout.value_start
        self.update_start, self.updates = schedule.update_start, schedule.updates
        self.sequence, self.task_of = schedule.sequence, schedule.task_of
        self.task_start, self.progress = schedule.task_start, schedule.progress
        self.matrix_start, self.matrix_rows = layout.matrix_start, layout.matrix_rows
        self.signs, self.values, self.pivots = signs, values, pivots
        widest, tallest = layout.widest, layout.tallest
        self.place, self.landing = np.empty(len(signs), np.int32), np.empty(tallest, np.int32)
        self.scaled, self.product = np.empty(widest * widest), np.empty(widest * STRIP)
        self.magnitude, self.sizes = np.empty((2, widest))
        self.finished = np.empty(self.task_start.shape[0], np.uint8)

    def run(self, TaskBoard board, const double[::1] matrix):
        """Work on tasks until none is left. Returns the number of pivots that it mended."""
        cdef int task, k
        self.matrix, self.mended = matrix, 0
        self.finished[:] = False
        self.pulse = pulse_of("factorising")
        with nogil:
            task = board.claim()
            while task < board.count:
                self.finished[task] = True  # its own panels are in order
                for k in range(self.task_start[task], self.task_start[task + 1]):
                    self.pulse.done = self.progress[k]
                    self.compute(self.sequence[k], board)
                board.finish(task)
                task = board.claim()
        return self.mended

    cdef inline Panel panel_at(self, int s) noexcept nogil:
        return panel(self.first, self.row_start, self.value_start, s)

    cdef int compute(self, int s, TaskBoard board) except -1 nogil:
        cdef Panel target = self.panel_at(s), source
        cdef int64_t u
        cdef int task
        self.load(target)
        for u in range(self.update_start[s], self.update_start[s + 1]):
            task = self.task_of[self.updates[u, 0]]
            if not self.finished[task]:
                board.wait_for(task, &self.pulse)
                self.finished[task] = True
            source = self.panel_at(self.updates[u, 0])
            self.update(target, source, self.updates[u, 1], self.updates[u, 2])
            beat(&self.pulse, update_work(source, self.updates[u, 1], self.updates[u, 2]))
        self.factorize(target, 0, target.width)
        return beat(&self.pulse, update_work(target, 0, target.width))

    cdef inline void load(self, Panel target) noexcept nogil:
        """Copy the panel's columns of K into its block."""
        cdef int64_t p, column
        cdef int i, j
        for i in range(target.height):
            self.place[self.rows[target.rows_at + i]] = i
        for p in range(target.block, target.block + <int64_t>target.width * target.height):
            self.values[p] = 0
        for j in range(target.width):
            column = target.block + <int64_t>j * target.height
            for p in range(
                self.matrix_start[target.first + j], self.matrix_start[target.first + j + 1]
            ):
                self.values[column + self.place[self.matrix_rows[p]]] = self.matrix[p]
            self.magnitude[j] = fabs(self.values[column + j])

    cdef inline void update(self, Panel target, Panel source, int top, int depth) noexcept nogil:
        """target -= L D L[:depth]', where L is the source from row `top` down."""
        cdef Py_ssize_t i, strip, column, length = source.height - top
        cdef const double* tail = &self.values[source.block + top]
        for i in range(length):
            self.landing[i] = self.place[self.rows[source.rows_at + top + i]]
        self.scale_rows(source, top, depth, 0, source.width)
        if source.width == 1:
            self.scatter_outer_product(target, source.block + top, length, depth)
        elif length * depth * source.width < BLAS_THRESHOLD:
            self.scatter_inner_products(target, source, top, depth)
        elif self.landing[length - 1] - self.landing[0] == length - 1:  # no gaps: update in place
            column = self.column_at(target, 0) + self.landing[0]
            subtract_product(
                length, depth, source.width, tail, source.height, &self.scaled[0],
                1, &self.values[column], target.height,
            )
        else:
            for strip in range((length + STRIP - 1) // STRIP):
                i = strip * STRIP
                subtract_product(
                    min(STRIP, length - i), depth, source.width, tail + i, source.height,
                    &self.scaled[0], 0, &self.product[0], STRIP,
                )
                self.scatter_strip(target, i, min(i + STRIP, length), depth)

    cdef inline Py_ssize_t column_at(self, Panel target, Py_ssize_t j) noexcept nogil:
        """Where column j of the current update starts in `values`."""
        return target.block + <Py_ssize_t>self.landing[j] * target.height

    # The scatters take two columns at a time, which share the cost of finding each row. What lands
    # above the diagonal is never read.

    cdef inline void scatter_outer_product(
        self, Panel target, Py_ssize_t origin, Py_ssize_t length, int depth
    ) noexcept nogil:
        cdef Py_ssize_t i, j, row, left, right
        cdef double entry, left_factor, right_factor
        for j in range(0, depth - 1, 2):
            left, right = self.column_at(target, j), self.column_at(target, j + 1)
            left_factor, right_factor = self.scaled[j], self.scaled[j + 1]
            for i in range(j, length):
                row, entry = self.landing[i], self.values[origin + i]
                self.values[left + row] -= entry * left_factor
                self.values[right + row] -= entry * right_factor
        if depth % 2:
            left, left_factor = self.column_at(target, depth - 1), self.scaled[depth - 1]
            for i in range(depth - 1, length):
                self.values[left + self.landing[i]] -= self.values[origin + i] * left_factor

    cdef inline void scatter_strip(
        self, Panel target, Py_ssize_t begin, Py_ssize_t end, int depth
    ) noexcept nogil:
        cdef Py_ssize_t i, j, row, left, right, origin
        for j in range(0, depth - 1, 2):
            left, right = self.column_at(target, j), self.column_at(target, j + 1)
            origin = j * STRIP - begin
            for i in range(max(j, begin), end):
                row = self.landing[i]
                self.values[left + row] += self.product[origin + i]
                self.values[right + row] += self.product[origin + STRIP + i]
        if depth % 2:
            left, origin = self.column_at(target, depth - 1), (depth - 1) * STRIP - begin
            for i in range(max(depth - 1, begin), end):
                self.values[left + self.landing[i]] += self.product[origin + i]

    cdef inline void scatter_inner_products(
        self, Panel target, Panel source, int top, int depth
    ) noexcept nogil:
        cdef Py_ssize_t i, j, k, column, origin = source.block + top
        cdef double entry, total
        for j in range(depth):
            column = self.column_at(target, j)
            for i in range(j, source.height - top):
                total = 0
                for k in range(source.width):
                    entry = self.values[origin + k * source.height + i]
                    total += entry * self.scaled[k * depth + j]
                self.values[column + self.landing[i]] -= total

    cdef inline void scale_rows(
        self, Panel source, int top, int depth, int begin, int end
    ) noexcept nogil:
        """scaled = L[top : top + depth, begin : end] D, for the pivots at `landing`."""
        cdef Py_ssize_t j, k, origin
        cdef double entry, pivot
        for j in range(depth):
            self.sizes[j] = self.magnitude[self.landing[j]]
        for k in range(begin, end):
            origin = source.block + k * source.height + top
            pivot = self.pivots[source.first + k]
            for j in range(depth):
                entry = self.values[origin + j]
                self.scaled[(k - begin) * depth + j] = entry * pivot
                self.sizes[j] += fabs(entry * pivot * entry)
        for j in range(depth):
            self.magnitude[self.landing[j]] = self.sizes[j]

    cdef void factorize(self, Panel target, int begin, int end) noexcept nogil:
        """Factorise a range of the panel's columns by halves, so that dgemm does the work."""
        cdef int j, middle = (begin + end) // 2
        if end - begin <= LEAF_WIDTH:
            for j in range(begin, end):
                self.eliminate(target, j, end)
            return
        self.factorize(target, begin, middle)
        for j in range(middle, end):
            self.landing[j - middle] = j
        self.scale_rows(target, middle, end - middle, begin, middle)
        subtract_product(
            target.height - middle, end - middle, middle - begin,
            &self.values[target.block + <int64_t>begin * target.height + middle], target.height,
            &self.scaled[0],
            1, &self.values[target.block + <int64_t>middle * target.height + middle], target.height,
        )
        self.factorize(target, middle, end)

    cdef inline void eliminate(self, Panel target, int k, int end) noexcept nogil:
        """Take pivot k, and update the columns from there to `end`."""
        cdef Py_ssize_t i, j, column, origin = target.block + <int64_t>k * target.height
        cdef double pivot = self.values[origin + k], sign = self.signs[target.first + k]
        cdef double factor, inverse
        pivot += sign * PIVOT_BOOST * self.magnitude[k]
        if not sign * pivot > PIVOT_NOISE * self.magnitude[k]:
            pivot = sign * MENDED_PIVOT
            self.mended += 1
        self.pivots[target.first + k], inverse = pivot, 1 / pivot
        for j in range(k + 1, end):
            factor = self.values[origin + j] * inverse
            self.magnitude[j] += fabs(factor * self.values[origin + j])
            column = target.block + j * target.height
            for i in range(j, target.height):
                self.values[column + i] -= factor * self.values[origin + i]
        for i in range(k + 1, target.height):
            self.values[origin + i] *= inverse
