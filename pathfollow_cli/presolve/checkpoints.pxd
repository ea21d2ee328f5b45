# Presolve's checkpoints.

from ..runtime._work_counter cimport WorkCounter, count_work, work_counter
from .lines cimport Lines, length

cdef enum:
    # Nanoseconds to look at a line, and at each of its entries, when they are not in the cache.
    PER_LINE = 500
    PER_ENTRY = 100


cdef inline WorkCounter presolving() noexcept:
    return work_counter("presolving")


cdef inline int visit(WorkCounter* counter, Lines lines, int i) except -1:
    return count_work(counter, PER_LINE + PER_ENTRY * <double>length(lines, i))
