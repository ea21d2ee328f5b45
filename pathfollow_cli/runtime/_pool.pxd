cimport cython
from cpython.pythread cimport PyThread_type_lock

cdef enum:
    MOST_THREADS = 64

# A method of a kernel, which does one part of a job. Parts may run in any order, on any thread.
ctypedef void (*Work)(void* kernel, int part) noexcept nogil


cdef struct Range:
    Py_ssize_t begin, end


@cython.final
cdef class JobQueue:
    cdef Work work
    cdef void* kernel
    cdef int unclaimed, unfinished, is_closed, helpers
    cdef int[MOST_THREADS] is_asleep
    cdef PyThread_type_lock[MOST_THREADS] wakeups

    cdef void post(self, Work work, void* kernel, int parts) noexcept nogil
    cdef void finish(self) noexcept nogil
    cdef bint take_part(self) noexcept nogil
    cdef void sleep(self, int helper) noexcept nogil
    cdef void wake(self, int count) noexcept nogil


cdef class NogilPool:
    cdef JobQueue queue
    cdef readonly int size
    cdef double work_per_thread

    cpdef int worthwhile(self, double nanoseconds) noexcept
    cpdef int reserve(self, double nanoseconds, int most=*) except -1
    cdef void run(self, Work work, void* kernel, int parts) noexcept nogil


cdef inline Range share(Py_ssize_t size, int part, int parts) noexcept nogil:
    """One of the equal parts of 0 .. size."""
    return Range(size * part // parts, size * (part + 1) // parts)
