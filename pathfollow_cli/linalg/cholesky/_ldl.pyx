"""Left-looking supernodal factorisation K = L D L' of a quasi-definite matrix.

Each panel receives the updates of earlier panels in a fixed order, by the steps of
`_panel_steps.pyx`. Only one thread ever writes to a panel, so the factor is the same, bit for bit,
whichever thread takes which task. The schedule may gather some of a panel's updates into
*partial sums*: blocks of the panel's shape, which are kept after the factor and added in turn.
"""

cimport cython
from libc.stdint cimport int64_t

from ...runtime._atomic cimport exchange, fetch_and_add, load, spin_wait
from ...runtime._pool cimport MOST_THREADS, NogilPool, Range
from ...runtime._scratch cimport ints
from ...runtime._work_counter cimport WorkCounter, count_work, work_counter
from ._panel_steps cimport PanelSteps
from ._panels cimport Panel, panel

import numpy as np

cdef enum:
    # Nanoseconds for one look at a task that is not finished.
    PER_POLL = 50
    # The kernels read several entries at a time, and so up to this many past the last.
    OVERREACH = 8

# Nanoseconds for an entry of an update, and for each of its terms.
cdef double PER_ENTRY = 1.5, PER_TERM = 0.07


cdef inline double update_work(Panel source, int top, int depth) noexcept nogil:
    return (PER_ENTRY + PER_TERM * source.width) * (source.height - top) * depth


cdef struct Tasks:
    # Threads claim tasks in order.
    int claimed, count, is_called_off


@cython.final
cdef class Factorization:
    cdef readonly object values, pivots  # L, and D
    cdef NogilPool pool
    cdef list workers
    cdef Tasks tasks
    cdef int[::1] is_finished

    def __init__(self, layout, schedule, signs, NogilPool pool):
        end = layout.value_start[len(layout.parent)]
        sum_at, size = np.empty(len(schedule.sums), np.int64), end + OVERREACH
        for k, s in enumerate(schedule.sums[:, 0]):  # The magnitudes of its pivots follow each.
            sum_at[k] = size
            size += layout.value_start[s + 1] - layout.value_start[s] + layout.widest
        self.values, self.pivots, self.pool = np.empty(size), np.empty(len(signs)), pool
        self.values[end : end + OVERREACH] = 0
        self.is_finished = ints(len(schedule.task_start) - 1)
        self.workers = [
            Worker(layout, schedule, sum_at, PanelSteps(layout, signs, self.values, self.pivots))
            for _ in range(schedule.threads)
        ]

    def run(self, const double[::1] matrix):
        """Returns the number of pivots that were replaced."""
        cdef void* workers[MOST_THREADS]
        cdef int threads = len(self.workers), part, replaced = 0
        cdef Worker worker
        self.tasks, self.is_finished[:] = Tasks(0, self.is_finished.shape[0], False), False
        for part, worker in enumerate(self.workers):
            worker.steps.matrix, worker.steps.replaced, worker.has_counter = matrix, 0, part == 0
            worker.tasks, worker.is_finished = &self.tasks, self.is_finished
            workers[part] = <void*>worker
        worker = self.workers[0]
        with nogil:
            self.pool.queue.post(run_worker, workers, threads)
            try:
                worker.lead()
            finally:
                exchange(&self.tasks.is_called_off, True)
                self.pool.queue.finish()
        for worker in self.workers:
            replaced += worker.steps.replaced
        return replaced


cdef void run_worker(void* workers, int part) noexcept nogil:
    (<Worker>(<void**>workers)[part]).work()


@cython.final
cdef class Worker:
    """One thread, which claims tasks and waits for those that they need."""

    cdef PanelSteps steps
    cdef const int[::1] first, sequence, task_start, task_of
    cdef const int64_t[::1] row_start, value_start, update_start
    cdef const int[:, ::1] updates
    cdef const int[::1] sum_start
    cdef const int64_t[:, ::1] sums
    cdef const int64_t[::1] sum_at  # in `values`
    cdef int panels
    cdef const double[::1] progress
    cdef WorkCounter counter
    cdef bint has_counter  # only the calling thread comes to checkpoints
    cdef Tasks* tasks
    cdef int[::1] is_finished

    def __init__(self, layout, schedule, sum_at, PanelSteps steps):
        self.first, self.steps = layout.first, steps
        self.row_start, self.value_start = layout.row_start, layout.value_start
        self.update_start, self.updates = schedule.update_start, schedule.updates
        self.sum_start, self.sums, self.sum_at = schedule.sum_start, schedule.sums, sum_at
        self.panels = len(layout.parent)
        self.sequence, self.task_of = schedule.sequence, schedule.task_of
        self.task_start, self.progress = schedule.task_start, schedule.progress

    cdef int lead(self) except -1 nogil:
        cdef int task
        self.counter = work_counter("factorising")
        self.work()
        for task in range(self.tasks.count):
            self.wait_for(task)
        return 0

    # These return whether to go on.

    cdef int work(self) except -1 nogil:
        cdef int task = fetch_and_add(&self.tasks.claimed, 1), k
        cdef bint goes_on
        while task < self.tasks.count and not load(&self.tasks.is_called_off):
            for k in range(self.task_start[task], self.task_start[task + 1]):
                self.counter.done = self.progress[k]
                if self.sequence[k] < self.panels:
                    goes_on = self.compute(self.sequence[k], task)
                else:
                    goes_on = self.form_sum(self.sequence[k] - self.panels, task)
                if not goes_on:
                    return False
            exchange(&self.is_finished[task], True)
            task = fetch_and_add(&self.tasks.claimed, 1)
        return True

    cdef inline int count(self, double nanoseconds) except -1 nogil:
        if self.has_counter:
            return count_work(&self.counter, nanoseconds) == 0
        return not load(&self.tasks.is_called_off)

    cdef inline int wait_for(self, int task) except -1 nogil:
        cdef unsigned int polls = 0
        while not load(&self.is_finished[task]):
            spin_wait(&polls)
            if not self.count(PER_POLL):
                return False
        return True

    cdef int compute(self, int s, int own_task) except -1 nogil:
        cdef Panel target = self.panel_at(s)
        cdef Range updates = Range(self.update_start[s], self.update_start[s + 1])
        cdef int k
        self.steps.clear(target)
        self.steps.gather(target)
        for k in range(self.sum_start[s], self.sum_start[s + 1]):
            if not self.wait_for(self.task_of[self.panels + k]):
                return False
            self.steps.add_sum(target, self.sum_at[k])
            updates.begin = self.sums[k, 2]
        if not self.receive(target, updates, own_task):
            return False
        self.steps.factorize(target, 0, target.width)
        return self.count(update_work(target, 0, target.width))

    cdef int form_sum(self, int k, int own_task) except -1 nogil:
        cdef Panel partial = self.panel_at(self.sums[k, 0])
        partial.block = self.sum_at[k]
        self.steps.clear(partial)
        if not self.receive(partial, Range(self.sums[k, 1], self.sums[k, 2]), own_task):
            return False
        self.steps.finish_sum(partial)
        return True

    cdef int receive(self, Panel target, Range updates, int own_task) except -1 nogil:
        cdef Panel source
        cdef int64_t u
        cdef int task, top, depth
        for u in range(updates.begin, updates.end):
            task = self.task_of[self.updates[u, 0]]
            if task != own_task and not self.wait_for(task):
                return False
            source = self.panel_at(self.updates[u, 0])
            top, depth = self.updates[u, 1], self.updates[u, 2]
            self.steps.update(target, source, top, depth)
            if not self.count(update_work(source, top, depth)):
                return False
        return True

    cdef inline Panel panel_at(self, int s) noexcept nogil:
        return panel(self.first, self.row_start, self.value_start, s)
