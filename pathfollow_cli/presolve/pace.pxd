# Presolve's checkpoints.

from .._pulse cimport Pulse, beat, pulse_of
from .lines cimport Lines, length

cdef enum:
    # Nanoseconds to look at a line, and at each of its entries, when they are not in the cache.
    PER_LINE = 500
    PER_ENTRY = 100


cdef inline Pulse presolving() noexcept:
    return pulse_of("presolving")


cdef inline int visit(Pulse* pulse, Lines lines, int i) except -1:
    return beat(pulse, PER_LINE + PER_ENTRY * <double>length(lines, i))
