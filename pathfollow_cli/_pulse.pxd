# A kernel counts its work on a pulse, which calls `checkpoints.checkpoint` when one is due.

cdef enum:
    INTERVAL = 30_000_000  # as in checkpoints.py


cdef struct Pulse:
    const char* phase
    double done  # the share of the phase, or negative if that is not known
    double work  # nanoseconds since the last checkpoint


cdef inline Pulse pulse_of(const char* phase) noexcept nogil:
    return Pulse(phase, -1, 0)


cdef inline int beat(Pulse* pulse, double nanoseconds) except -1 nogil:
    pulse.work += nanoseconds
    return check_in(pulse) if pulse.work >= <double>INTERVAL else 0


cdef inline int check_in(Pulse* pulse) except -1 with gil:
    from pathfollow_cli.checkpoints import checkpoint
    pulse.work = 0
    checkpoint(pulse.phase.decode("ascii"), pulse.done if pulse.done >= 0 else None)
    return 0
