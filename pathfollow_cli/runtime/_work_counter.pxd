# A kernel adds its work to a counter, and so calls `checkpoints.checkpoint` whenever one is due.

cdef enum:
    INTERVAL = 30_000_000  # as in checkpoints.py


cdef struct WorkCounter:
    const char* phase
    double done  # the share of the phase, or negative if that is not known
    double work  # nanoseconds since the last checkpoint


cdef inline WorkCounter work_counter(const char* phase) noexcept nogil:
    return WorkCounter(phase, -1, 0)


cdef inline int count_work(WorkCounter* counter, double nanoseconds) except -1 nogil:
    counter.work += nanoseconds
    return reach_checkpoint(counter) if counter.work >= <double>INTERVAL else 0


cdef inline int reach_checkpoint(WorkCounter* counter) except -1 with gil:
    from pathfollow_cli.runtime.checkpoints import checkpoint
    counter.work = 0
    checkpoint(counter.phase.decode("ascii"), counter.done if counter.done >= 0 else None)
    return 0
