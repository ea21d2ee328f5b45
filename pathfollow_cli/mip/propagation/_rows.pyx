"""The bounds that a row implies:  a_j x_j <= b - (the least that the other terms can add up to)."""

from libc.math cimport fabs, floor, isinf

from .._domain cimport Bound

# A row may be missed by this much, plus this share of its terms, which is their rounding.
cdef double FEASIBILITY = 1e-6, ROUNDING = 1e-14
# A continuous column takes no bound from a smaller entry, and no column one that is larger.
cdef double LEAST_ENTRY = 1e-6, LARGEST_BOUND = 1e9
# Two rows can tighten each other for ever. So a bound must take off this share of the range of a
# continuous column, or of an integer one with more than this many values.
cdef double LEAST_SHARE = 0.2, FEW_VALUES = 1000
# For a continuous column it must also move by this much.
cdef double LEAST_GAIN = 1e-3


cdef int propagate_side(
    Domain domain, Line row, double sign, double side, int reason
) except -1 nogil:
    """For  sign × row <= side."""
    cdef double a, bound, slack = side, size = fabs(side)
    cdef int j, p, endless = -1
    domain.work += 20 + 6 * row.count
    for p in range(row.count):
        j, a = row.index[p], sign * row.value[p]
        bound = domain.lower[j] if a > 0 else domain.upper[j]
        if not isinf(bound):
            slack, size = slack - a * bound, size + fabs(a * bound)
        elif endless >= 0:
            return 0
        else:
            endless = p
    slack += ROUNDING * size
    if endless >= 0:
        a = sign * row.value[endless]
        return propose(domain, row.index[endless], a, slack / a, reason)
    if slack < -FEASIBILITY:
        return domain.refute(reason)
    slack = max(slack, 0.0)
    for p in range(row.count):
        j, a = row.index[p], sign * row.value[p]
        if fabs(a) * (domain.upper[j] - domain.lower[j]) > slack:
            bound = domain.lower[j] if a > 0 else domain.upper[j]
            propose(domain, j, a, bound + slack / a, reason)
    return 0


cdef int propose(Domain domain, int j, double entry, double value, int reason) except -1 nogil:
    """An upper bound if the entry is positive, and otherwise a lower one."""
    cdef double sign = 1 if entry > 0 else -1, width = domain.upper[j] - domain.lower[j]
    cdef double before = domain.upper[j] if entry > 0 else domain.lower[j]
    cdef double least_gain = LEAST_SHARE * (fabs(before) if isinf(width) else width)
    if domain.problem.is_integer[j]:
        value = sign * floor(sign * value + FEASIBILITY * max(1.0, 0.1 / fabs(entry)))
        least_gain = 0 if width <= FEW_VALUES else least_gain
    elif fabs(entry) < LEAST_ENTRY:
        return 0
    else:
        least_gain = max(least_gain, LEAST_GAIN)
    if fabs(value) < LARGEST_BOUND and (isinf(before) or sign * (before - value) >= least_gain):
        domain.tighten(Bound(j, entry > 0, value), reason)
    return 0
