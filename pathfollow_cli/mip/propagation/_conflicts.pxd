from ...runtime._vector cimport vector
from .._domain cimport Bound, Domain


cdef int add_conflict(Domain domain, vector[Bound]& bounds) except -1 nogil
cdef int propagate_conflicts(Domain domain) except -1 nogil
cdef int forget_idle_conflicts(Domain domain) except -1 nogil


cdef inline bint holds(Domain domain, Bound bound) noexcept nogil:
    if bound.is_upper:
        return domain.upper[bound.column] <= bound.value
    return domain.lower[bound.column] >= bound.value
