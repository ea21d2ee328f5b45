# The sides that a relation limits, as bits.
cdef enum:
    AT_LEAST = 1
    AT_MOST = 2
    EQUAL = 3


cdef struct Interval:
    double lower
    double upper


cdef inline void narrow(Interval* interval, int relation, double limit) noexcept:
    if relation & AT_LEAST:
        interval.lower = limit
    if relation & AT_MOST:
        interval.upper = limit


cdef inline int mirrored(int relation) noexcept:
    return relation if relation == EQUAL else EQUAL - relation
