cimport cython

from ..runtime._vector cimport vector
from ._problem cimport Problem


# Why a bound changed, unless a row or a conflict implied it. The reason is then that row's number,
# or the conflict's plus the number of rows.
cdef enum:
    BY_CHOICE = -1  # a branching, or a heuristic's guess
    BY_SET = -2
    BY_OBJECTIVE = -3
    BY_PROBING = -4

cdef struct Bound:
    int column
    bint is_upper
    double value

cdef struct Change:
    Bound bound
    double before
    int reason
    int previous  # the place on the trail of the last change to the same side, or -1

cdef struct Conflict:
    vector[Bound] bounds
    bint is_useful

# One end of the range of a row's activity: the sum of its moderate terms, and a count of the rest.
cdef struct Extreme:
    double total
    int unbounded

cdef struct RowState:
    Extreme least, most
    double widest  # the most by which one column can move the activity
    bint is_queued


@cython.final
cdef class Domain:
    cdef readonly Problem problem
    cdef vector[double] lower, upper
    cdef vector[Change] trail
    cdef vector[int] latest
    cdef vector[RowState] rows
    cdef vector[Conflict] conflicts
    cdef vector[vector[int]] watchers
    cdef vector[int] new_conflicts
    cdef int looked_at, failure
    cdef vector[int] row_queue, set_queue, changed
    cdef vector[char] is_changed
    cdef readonly bint is_infeasible
    cdef double work
    cdef int excluding
    cdef readonly bint checks_debug_solution

    cdef int tighten(self, Bound bound, int reason) except -1 nogil
    cdef int refute(self, int reason) except -1 nogil
    cdef int undo(self, int size) except -1 nogil
    cdef int commit(self) except -1 nogil
    cdef void forget_changes(self) noexcept nogil
    cdef int move(self, Bound bound, bint is_tighter) except -1 nogil
    cdef int measure_rows(self) except -1 nogil


cdef inline int side_of(Bound bound) noexcept nogil:
    return 2 * bound.column + bound.is_upper


cdef inline Bound opposite(Bound bound) noexcept nogil:
    """Of a bound on an integer column."""
    return Bound(bound.column, not bound.is_upper, bound.value + (1 if bound.is_upper else -1))


cdef inline bint is_fixed(Domain domain, int j) noexcept nogil:
    return domain.lower[j] == domain.upper[j]


cdef inline bint holds_debug_solution(Domain domain) noexcept nogil:
    return domain.checks_debug_solution and not domain.excluding


cdef inline int fix(Domain domain, int j, double value, int reason) except -1 nogil:
    domain.tighten(Bound(j, False, value), reason)
    return domain.tighten(Bound(j, True, value), reason)
