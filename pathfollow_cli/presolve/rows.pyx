"""Rows that the bounds of their columns decide: empty, singleton, redundant and forcing ones."""

from libc.math cimport INFINITY, fabs, isinf

from .activity cimport Activity, Estimate, activity_of, extreme, total
from .coefficients cimport tighten_coefficients
from .columns cimport fix_at_bound
from .journal cimport Point, Terms, enter, shift_dual
from .lines cimport bound, is_fixed, length, set_bound
from .tightening cimport impose_row
from .tolerances cimport feasibility_tolerance, rounding
from .workspace cimport last_activity


cdef struct ForcingRow:
    int row
    double direction


cdef void reduce_row(Workspace w, int i):
    cdef int p = w.rows.start[i]
    if length(w.rows, i) == 1 and impose_row(w, i, w.rows.index[p], w.rows.value[p]):
        w.tally("singleton row")
        w.remove_row(i)
        return
    cdef Activity* activity = last_activity(w, i)
    activity[0] = activity_of(w.rows, i, w.columns)
    check_side(w, i, activity, -1)
    check_side(w, i, activity, +1)
    if length(w.rows, i) == 0 or (isinf(w.rows.lower[i]) and isinf(w.rows.upper[i])):
        w.tally("free row" if length(w.rows, i) else "empty row")
        w.remove_row(i)
        return
    reduce_side(w, i, activity, -1)
    if w.rows.alive[i]:
        reduce_side(w, i, activity, +1)
    if w.rows.alive[i] and w.is_discrete:
        tighten_coefficients(w, i, activity)


cdef inline void check_side(Workspace w, int i, const Activity* activity, double direction):
    cdef double side = bound(w.rows, i, direction)
    cdef Estimate far = total(extreme(activity, -direction))
    cdef double size = fabs(side) + w.rows.size[i] + far.size
    if direction * (far.value - side) > feasibility_tolerance(size):
        w.refute(direction * (far.value - side), size)


cdef void reduce_side(Workspace w, int i, const Activity* activity, double direction):
    """Compare one bound of the row with the two ends of its activity's range."""
    cdef double side = bound(w.rows, i, direction)
    cdef double size = fabs(side) + w.rows.size[i]
    cdef Estimate near = total(extreme(activity, direction))
    cdef Estimate far = total(extreme(activity, -direction))
    if isinf(side):
        return
    if not isinf(near.value) and not is_fixed(w.rows, i) and (
        direction * (near.value - side) <= rounding(size + near.size)
    ):
        drop_side(w, i, direction)
        w.tally("redundant side" if w.rows.alive[i] else "redundant row")
    elif not isinf(far.value) and direction * (side - far.value) <= rounding(size + far.size):
        force(w, i, direction)


cdef inline void drop_side(Workspace w, int i, double direction) noexcept:
    """Forget a bound that cannot be broken, and the row with its last one. No dual faces it."""
    if isinf(bound(w.rows, i, -direction)):
        w.remove_row(i)
    else:
        set_bound(w.rows, i, direction, direction * INFINITY)


cdef void force(Workspace w, int i, double direction):
    """Only one corner of the box satisfies this side of the row: fix every column there."""
    cdef ForcingRow record = ForcingRow(i, direction)
    cdef int p, end = w.rows.end[i]
    w.tally("forcing row")
    w.journal.add(undo_forcing, &record, sizeof(record), w.rows, i)
    w.remove_row(i)
    # A removed line's entries stay in place.
    for p in range(w.rows.start[i], end):
        fix_at_bound(w, w.rows.index[p], -direction * w.rows.value[p])


cdef void undo_forcing(const void* data, Terms row, Point point) noexcept:
    # The smallest dual that turns every reduced cost towards the bound its column was fixed at.
    # The column that needs all of it has no reduced cost left, and becomes basic.
    cdef const ForcingRow* record = <const ForcingRow*> data
    cdef double dual, needed = 0
    cdef int p, neediest = -1
    for p in range(row.count):
        dual = -record.direction * point.z[row.index[p]] / row.value[p]
        if dual > needed:
            needed, neediest = dual, row.index[p]
    if neediest >= 0:
        shift_dual(point, record.row, row, -record.direction * needed)
        point.z[neediest] = 0
        enter(point, neediest, record.row)
