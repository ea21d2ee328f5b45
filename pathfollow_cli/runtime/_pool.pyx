"""Threads that share jobs as short as some microseconds, without the GIL.

A job has a fixed number of parts, each with its own outputs, so its result does not depend on who
does which. The thread that posts a job does every part that no helper has claimed, and so never
waits for a helper to wake or to get a core.
"""

cimport cython
from cpython.pythread cimport (
    WAIT_LOCK,
    PyThread_acquire_lock,
    PyThread_allocate_lock,
    PyThread_free_lock,
    PyThread_release_lock,
)

from ._atomic cimport exchange, fetch_and_add, idle, spin_wait, load, replace

cdef enum:
    # A helper looks for work this many times, about a millisecond, before it sleeps.
    POLLS = 20_000
    # Starting one is repaid only if an iteration is this many times the least job of a thread.
    LEAST_JOBS = 100


@cython.final
cdef class JobQueue:
    """Holds one job at a time. A helper sleeps by taking its wakeup lock, which is already held."""

    def __dealloc__(self):
        for helper in range(MOST_THREADS):
            if self.wakeups[helper] != NULL:
                PyThread_free_lock(self.wakeups[helper])

    def serve(self, int helper):
        """The life of a helper."""
        cdef unsigned int polls = 0
        with nogil:
            while not load(&self.is_closed):
                if self.take_part():
                    polls = 0
                elif polls < POLLS:
                    idle(&polls)
                else:
                    self.sleep(helper)
                    polls = 0

    cdef void post(self, Work work, void* kernel, int parts) noexcept nogil:
        """Offer every part but 0. The same thread must then call `finish`."""
        self.work, self.kernel, self.unfinished = work, kernel, parts - 1
        exchange(&self.unclaimed, parts - 1)
        self.wake(parts - 1)

    cdef void finish(self) noexcept nogil:
        cdef unsigned int polls = 0
        while load(&self.unfinished):
            if not self.take_part():
                spin_wait(&polls)

    cdef bint take_part(self) noexcept nogil:
        cdef int part = load(&self.unclaimed)
        if part and replace(&self.unclaimed, part, part - 1):
            self.work(self.kernel, part)
            fetch_and_add(&self.unfinished, -1)
        return part

    cdef void sleep(self, int helper) noexcept nogil:
        exchange(&self.is_asleep[helper], True)
        if load(&self.unclaimed) or load(&self.is_closed):  # it came too early to wake us
            if exchange(&self.is_asleep[helper], False):
                return
        PyThread_acquire_lock(self.wakeups[helper], WAIT_LOCK)

    cdef void wake(self, int count) noexcept nogil:
        cdef int helper
        for helper in range(count):
            if load(&self.is_asleep[helper]) and exchange(&self.is_asleep[helper], False):
                PyThread_release_lock(self.wakeups[helper])


cdef class NogilPool:
    """The calling thread and its helpers, as kernels use them without the GIL.

    Starting a thread takes Python, and is left to `start_helper` of the subclass `ThreadPool`.
    """

    def __cinit__(self):
        self.queue = JobQueue()

    def __init__(self, size, double work_per_thread):
        self.size, self.work_per_thread = min(size, MOST_THREADS), work_per_thread

    def __del__(self):
        exchange(&self.queue.is_closed, True)
        self.queue.wake(self.queue.helpers)

    def expect(self, double nanoseconds):
        """Given the time of an iteration. It is too late once a kernel has started a helper."""
        if nanoseconds < LEAST_JOBS * self.work_per_thread and not self.queue.helpers:
            self.size = 1

    cpdef int worthwhile(self, double nanoseconds) noexcept:
        """How many of the threads a piece of work can keep busy."""
        return <int>max(1.0, min(<double>self.size, nanoseconds / self.work_per_thread))

    cpdef int reserve(self, double nanoseconds, int most=MOST_THREADS) except -1:
        """The same, up to a limit; and those threads are then ready."""
        cdef int parts = min(self.worthwhile(nanoseconds), most), helper
        for helper in range(self.queue.helpers, parts - 1):
            if self.queue.wakeups[helper] == NULL:
                self.queue.wakeups[helper] = PyThread_allocate_lock()
                if self.queue.wakeups[helper] == NULL:
                    raise MemoryError
                PyThread_acquire_lock(self.queue.wakeups[helper], WAIT_LOCK)
            self.queue.helpers += 1
            self.start_helper(self.queue.serve, helper)
        return parts

    cdef void run(self, Work work, void* kernel, int parts) noexcept nogil:
        if parts > 1:
            self.queue.post(work, kernel, parts)
        work(kernel, 0)
        if parts > 1:
            self.queue.finish()
