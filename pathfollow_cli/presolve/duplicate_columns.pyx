"""Columns that are multiples of one another, and so offer the same thing, each at its price.

Column j = ratio_j * leader supplies ratio_j x_j units of the leader at cost_j / ratio_j each.
Those of equal price are merged, which also joins the halves of a split free variable.
"""

from libc.math cimport fabs, isinf

import numpy as np

from .columns cimport fix_at_bound
from .journal cimport Point, Terms, nearer_end
from .lines cimport Lines, bound, clamp, set_bounds
from .parallel cimport Copies, find_parallel
from .tolerances cimport cleaned, rounding
from .workspace cimport MEMBER


cdef struct DuplicateColumn:
    int kept
    int removed
    double ratio
    double kept_lower
    double kept_upper
    double removed_lower
    double removed_upper


cdef void merge_duplicate_columns(Workspace w):
    cdef Copies found = find_parallel(w.columns, w.rows)
    if found.copy.shape[0] == 0:
        return
    copies, leaders, ratios = map(np.asarray, (found.copy, found.leader, found.ratio))
    firsts = np.flatnonzero(np.bincount(leaders)).astype(np.int32)
    members, leaders = np.concatenate([firsts, copies]), np.concatenate([firsts, leaders])
    ratios = np.concatenate([np.ones(len(firsts)), ratios])
    order = np.lexsort((np.asarray(w.cost)[members] / ratios, leaders))

    cdef const int[::1] column = members[order], leader = leaders[order]
    cdef const double[::1] ratio = ratios[order]
    cdef int t, first = 0
    for t in range(1, column.shape[0] + 1):
        if t == column.shape[0] or leader[t] != leader[first]:
            reduce_family(w, &column[first], &ratio[first], t - first)
            first = t


cdef void reduce_family(Workspace w, const int* column, const double* ratio, int count):
    """Reduce parallel columns, given in order of rising price."""
    cdef int t, kept = 0
    cdef double relative, cost
    for t in range(1, count):
        relative, cost = ratio[t] / ratio[kept], w.cost[column[t]]
        if w.restriction[column[t]] or w.restriction[column[kept]]:
            kept = t
        elif fabs(cost - relative * w.cost[column[kept]]) <= rounding(
            fabs(cost) + w.columns.size[column[t]] + fabs(relative) * w.columns.size[column[kept]]
        ):
            merge(w, column[kept], column[t], relative)
        else:
            kept = t
    # After one that can supply without limit, the dearer ones supply as little as they can.
    fix_beyond_unlimited(w, column, ratio, 0, count, +1)
    # Before one that can take back without limit, the cheaper ones supply all they can.
    fix_beyond_unlimited(w, column, ratio, count - 1, -1, -1)


cdef void fix_beyond_unlimited(
    Workspace w, const int* column, const double* ratio, int t, int end, int step
):
    cdef bint passed = False
    while t != end:
        if w.columns.alive[column[t]] and not w.restriction[column[t]] & MEMBER:
            if passed:
                w.tally("dearer duplicate column")
                fix_at_bound(w, column[t], -step * ratio[t])
            elif not w.restriction[column[t]]:
                passed = isinf(bound(w.columns, column[t], step * ratio[t]))
        t += step


cdef void merge(Workspace w, int j, int k, double ratio):
    """Let x_j stand for x_j + ratio * x_k."""
    cdef Lines columns = w.columns
    cdef double lower = columns.lower[j], upper = columns.upper[j]
    cdef DuplicateColumn record = DuplicateColumn(
        j, k, ratio, lower, upper, columns.lower[k], columns.upper[k]
    )
    w.tally("duplicate column")
    w.journal.add(undo_merge, &record, sizeof(record), None, 0)
    w.remove_column(k)
    set_bounds(
        columns,
        j,
        cleaned(lower + ratio * bound(columns, k, -ratio), fabs(lower)),
        cleaned(upper + ratio * bound(columns, k, ratio), fabs(upper)),
    )


cdef void undo_merge(const void* data, Terms _, Point point) noexcept:
    # Every split within the bounds has the same gap. This one keeps x_k as near 0 as it can be,
    # and so away from huge bounds.
    cdef const DuplicateColumn* record = <const DuplicateColumn*> data
    cdef double both = point.x[record.kept], ratio = record.ratio
    cdef double share = clamp(0, both - record.kept_upper, both - record.kept_lower)
    cdef double x = clamp(share / ratio, record.removed_lower, record.removed_upper)
    if point.is_vertex and point.basic_column[record.kept]:
        x = split_at_a_bound(record, point)
    point.x[record.removed] = x
    point.x[record.kept] = clamp(both - ratio * x, record.kept_lower, record.kept_upper)
    point.z[record.removed] = ratio * point.z[record.kept]


cdef double split_at_a_bound(const DuplicateColumn* record, Point point) noexcept:
    """x_k at an end of its range, where one of the two is at a bound and the other stays basic."""
    cdef double both = point.x[record.kept]
    cdef double first = (both - record.kept_upper) / record.ratio
    cdef double second = (both - record.kept_lower) / record.ratio
    cdef double x = nearer_end(
        max(min(first, second), record.removed_lower), min(max(first, second), record.removed_upper)
    )
    if x == first or x == second:
        point.basic_column[record.kept], point.basic_column[record.removed] = False, True
    return x
