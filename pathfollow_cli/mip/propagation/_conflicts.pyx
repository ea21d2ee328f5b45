"""A *conflict* is a set of bounds on integer columns that no better solution meets all at once. So
once all but one hold, the opposite of that one does.

As in a SAT solver, each conflict *watches* its first two bounds, and is looked at only when one of
those comes to hold.
"""

from libcpp.utility cimport move

from .._domain cimport Conflict, opposite, side_of

# Beyond this many, those that have not propagated since the last clearance are forgotten.
cdef int MOST_CONFLICTS = 5000


cdef int add_conflict(Domain domain, vector[Bound]& bounds) except -1 nogil:
    """The bounds that came to hold last must be first."""
    cdef Conflict conflict
    conflict.bounds, conflict.is_useful = bounds, False
    domain.conflicts.push_back(conflict)
    domain.new_conflicts.push_back(domain.conflicts.size() - 1)
    return watch(domain, domain.conflicts.size() - 1)


cdef int propagate_conflicts(Domain domain) except -1 nogil:
    """For the new conflicts, and then for the changes on the trail that have not been looked at."""
    cdef vector[int]* watchers
    cdef int k, side
    while not (domain.new_conflicts.empty() or domain.is_infeasible):
        k = domain.new_conflicts.back()
        domain.new_conflicts.pop_back()
        act_if_due(domain, k)
    while domain.looked_at < domain.trail.size() and not domain.is_infeasible:
        side = side_of(domain.trail[domain.looked_at].bound)
        domain.looked_at += 1
        watchers = &domain.watchers[side]
        domain.work += 10 * watchers.size()
        for k in range(watchers.size() - 1, -1, -1):
            if not keeps_watching(domain, watchers[0][k], side):
                watchers[0][k] = watchers.back()
                watchers.pop_back()
    return 0


cdef int forget_idle_conflicts(Domain domain) except -1 nogil:
    """Only at the root, where none is the reason for a change."""
    cdef int k, kept = 0, count = domain.conflicts.size()
    cdef bint is_recent
    if count < MOST_CONFLICTS:
        return 0
    for k in range(domain.watchers.size()):
        domain.watchers[k].clear()
    domain.new_conflicts.clear()
    for k in range(count):
        is_recent = k >= count - MOST_CONFLICTS // 4
        if is_recent or (domain.conflicts[k].is_useful and kept < MOST_CONFLICTS // 2):
            if kept < k:
                domain.conflicts[kept] = move(domain.conflicts[k])
            domain.conflicts[kept].is_useful = False
            watch(domain, kept)
            kept += 1
    domain.conflicts.resize(kept)
    return 0


cdef int watch(Domain domain, int k) except -1 nogil:
    cdef int p
    for p in range(min(domain.conflicts[k].bounds.size(), 2)):
        domain.watchers[side_of(domain.conflicts[k].bounds[p])].push_back(k)
    return 0


cdef bint keeps_watching(Domain domain, int k, int side) except -1 nogil:
    """Move the watch on this side to a bound that does not hold, if there is one."""
    cdef Bound* bounds = domain.conflicts[k].bounds.data()
    cdef int p, own = side_of(bounds[0]) != side, size = domain.conflicts[k].bounds.size()
    if not holds(domain, bounds[own]) or (size > 1 and is_ruled_out(domain, bounds[1 - own])):
        return True
    for p in range(2, size):
        if not holds(domain, bounds[p]):
            bounds[own], bounds[p] = bounds[p], bounds[own]
            domain.watchers[side_of(bounds[own])].push_back(k)
            domain.work += 3 * p
            return False
    act_if_due(domain, k)
    return True


cdef int act_if_due(Domain domain, int k) except -1 nogil:
    cdef Conflict* conflict = &domain.conflicts[k]
    cdef int p, free = -1, reason = domain.problem.m + k
    domain.work += 3 * conflict.bounds.size()
    for p in range(conflict.bounds.size()):
        if not holds(domain, conflict.bounds[p]):
            if free >= 0:
                return 0
            free = p
    conflict.is_useful = True
    if free < 0:
        return domain.refute(reason)
    return domain.tighten(opposite(conflict.bounds[free]), reason)


cdef inline bint is_ruled_out(Domain domain, Bound bound) noexcept nogil:
    return holds(domain, opposite(bound))
