"""Columns whose own bounds, cost and signs decide their value: fixed, empty and dominated ones."""

from libc.math cimport isinf

from .journal cimport Point, Terms, nearer_end
from .lines cimport bound, clamp, is_fixed, largest_entry, length, set_bounds
from .slacks cimport absorb_slack, release_rows
from .tolerances cimport is_remote, is_sound_divisor
from .workspace cimport MEMBER


cdef struct FixedColumn:
    int column
    double value
    double cost

cdef struct IdleColumn:
    int column
    double lower
    double upper


cdef void fix_column(Workspace w, int j, double value):
    """Move column j, at this value, into the row bounds and the constant."""
    cdef FixedColumn record = FixedColumn(j, value, w.cost[j])
    cdef int p
    if w.restriction[j] & MEMBER:
        set_bounds(w.columns, j, value, value)
        return
    w.journal.add(undo_fix, &record, sizeof(record), w.columns, j)
    if value != 0:
        w.constant += w.cost[j] * value
        for p in range(w.columns.start[j], w.columns.end[j]):
            w.shift_row(w.columns.index[p], w.columns.value[p] * value)
    w.remove_column(j)


cdef void undo_fix(const void* data, Terms column, Point point) noexcept:
    # Whatever chose the value answers for the sign of the reduced cost.
    cdef const FixedColumn* record = <const FixedColumn*> data
    cdef double z = record.cost
    cdef int p
    for p in range(column.count):
        z -= column.value[p] * point.y[column.index[p]]
    point.x[record.column], point.z[record.column] = record.value, z


cdef void drop_idle_column(Workspace w, int j):
    """Remove a column with no entry and no cost."""
    cdef IdleColumn record = IdleColumn(j, w.columns.lower[j], w.columns.upper[j])
    w.journal.add(undo_idle, &record, sizeof(record), None, 0)
    w.remove_column(j)


cdef void undo_idle(const void* data, Terms _, Point point) noexcept:
    cdef const IdleColumn* record = <const IdleColumn*> data
    cdef double lower = record.lower, upper = record.upper
    point.x[record.column] = nearer_end(lower, upper) if point.is_vertex else clamp(0, lower, upper)
    point.z[record.column] = 0


cdef void fix_at_bound(Workspace w, int j, double direction):
    """Fix a column that some optimum, if there is one, has as far in a direction as it can go."""
    if isinf(bound(w.columns, j, direction)):
        w.give_up()
    fix_column(w, j, bound(w.columns, j, direction))


cdef void reduce_column(Workspace w, int j):
    if w.restriction[j] & MEMBER:
        return
    if is_fixed(w.columns, j):
        w.tally("fixed column")
        fix_column(w, j, w.columns.lower[j])
    elif w.keeps_solutions:
        return
    elif length(w.columns, j) == 0:
        w.tally("empty column")
        if w.cost[j] == 0:
            drop_idle_column(w, j)
        else:
            fix_at_bound(w, j, -w.cost[j])
    elif not (push(w, j, -1) or push(w, j, +1)) and length(w.columns, j) == 1:
        absorb_slack(w, j)


cdef bint push(Workspace w, int j, double direction) except -1:
    """Move x_j in a direction that costs nothing, if at most one row can block it.

    With no such row it reaches its bound. With one, and no bound, that row becomes an equality;
    the sign that z_j must have then gives y_i the sign that the inequality needs.
    Returns whether the column is gone.
    """
    cdef bint endless = isinf(bound(w.columns, j, direction))
    cdef int p, blocking = -1
    if direction * w.cost[j] > 0:
        return False
    for p in range(w.columns.start[j], w.columns.end[j]):
        if not isinf(bound(w.rows, w.columns.index[p], direction * w.columns.value[p])):
            if blocking >= 0 or not endless:
                return False
            blocking = p
    if endless and w.restriction[j]:  # A whole step may overshoot where a row would bind.
        return False
    if blocking >= 0:
        make_binding(w, j, blocking, direction)
        return False
    if endless and w.cost[j] == 0:
        release_rows(w, j)
    elif w.cost[j] != 0 or not is_remote(bound(w.columns, j, direction)):
        w.tally("dual fixing")
        fix_at_bound(w, j, direction)
    return not w.columns.alive[j]


cdef void make_binding(Workspace w, int j, int p, double direction):
    cdef int i = w.columns.index[p]
    cdef double a = w.columns.value[p], side = bound(w.rows, i, direction * a)
    if is_fixed(w.rows, i) or (w.cost[j] == 0 and is_remote(side)):
        return
    if is_sound_divisor(a, largest_entry(w.columns, j)):
        w.tally("binding row")
        set_bounds(w.rows, i, side, side)
