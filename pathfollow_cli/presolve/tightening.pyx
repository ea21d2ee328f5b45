"""Giving a column the bound that one of its rows implies.

A redundant bound costs a barrier term and makes the duals degenerate, so this is done only on the
way to removing a row.
"""

from libc.math cimport fabs, floor

from .activity cimport Activity, Estimate, activity_of, implied_bound
from .journal cimport Point, Terms, enter, shift_dual
from .lines cimport bound, set_bound
from .tolerances cimport cleaned, feasibility_tolerance, rounding, whole_tolerance
from .workspace cimport INTEGER

from ..model import INFINITE_BOUND

cdef double LARGEST_BOUND = INFINITE_BOUND


cdef struct TightenedBound:
    int row
    int column
    double entry
    double direction
    double bound
    double opposite


cdef bint impose_row(Workspace w, int i, int j, double a) except -1:
    """Tighten both bounds of x_j. Returns whether they now say all that row i says about it."""
    return tighten(w, i, j, a, -1) and tighten(w, i, j, a, +1)


cdef bint tighten(Workspace w, int i, int j, double a, double direction) except -1:
    """Tighten one bound of x_j, whose entry in row i is a. Fails if a model cannot hold it."""
    cdef Activity activity = activity_of(w.rows, i, w.columns)
    cdef Estimate new = implied_bound(&activity, w.rows, i, a, w.columns, j, direction)
    cdef double size = new.size + w.rows.size[i] / fabs(a)
    if w.restriction[j] & INTEGER:
        new.value = direction * floor(direction * new.value + whole_tolerance(a) + rounding(size))
        size = 0
    if direction * new.value >= direction * bound(w.columns, j, direction):
        return True
    if fabs(new.value) >= LARGEST_BOUND:
        return False
    cdef double opposite = bound(w.columns, j, -direction)
    cdef double width = direction * (new.value - opposite)
    if width < -feasibility_tolerance(size):
        w.refute(-width, size)
    cdef double tight = opposite if width <= rounding(size) else cleaned(new.value, size)
    cdef TightenedBound record = TightenedBound(i, j, a, direction, tight, opposite)
    w.journal.add(undo_tightening, &record, sizeof(record), w.rows, i)
    set_bound(w.columns, j, direction, tight)
    return True


cdef void undo_tightening(const void* data, Terms row, Point point) noexcept:
    # The new bound is a sum of the row and of bounds of its other columns, so a multiplier that
    # faces it passes to those, and the gap stays the same.
    cdef const TightenedBound* record = <const TightenedBound*> data
    cdef int j = record.column
    cdef bint is_priced = record.direction * point.z[j] < 0, is_held = is_priced
    if is_priced:
        shift_dual(point, record.row, row, point.z[j] / record.entry)
        point.z[j] = 0
    if record.bound != record.opposite:
        is_held = fabs(point.x[j] - record.bound) < fabs(point.x[j] - record.opposite)
    if point.is_vertex and is_held and not point.basic_column[j]:
        enter_for_another(point, j, record.row, row)


cdef void enter_for_another(Point point, int j, int i, Terms row) noexcept:
    """With x_j at its implied bound, the row and its other columns are all at theirs.

    One of them is basic, and makes way. If several are, which takes a row of three or more, the
    result can be a pivot short of a basis.
    """
    cdef int p
    for p in range(0 if point.basic_row[i] else row.count):
        if point.basic_column[row.index[p]]:
            point.basic_column[row.index[p]] = False
            break
    enter(point, j, i)
