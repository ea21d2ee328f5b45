"""Rows that are multiples of one another: one is kept, with the tightest of their bounds."""

from libc.math cimport fabs, isinf

from .journal cimport Point, Terms, activity_at
from .lines cimport Lines, bound, set_bounds
from .parallel cimport Copies, find_parallel
from .tolerances cimport feasibility_tolerance, rounding


cdef struct DuplicateRow:
    int kept
    int removed
    double ratio
    bint gave_lower
    bint gave_upper
    double lower
    double upper


cdef void merge_duplicate_rows(Workspace w):
    cdef Copies found = find_parallel(w.rows, w.columns)
    cdef int t
    for t in range(found.copy.shape[0]):
        merge(w, found.leader[t], found.copy[t], found.ratio[t])


cdef void merge(Workspace w, int i, int k, double ratio):
    """Remove row k = ratio * row i."""
    cdef Lines rows = w.rows
    cdef double lower = max(rows.lower[i], bound(rows, k, -ratio) / ratio)
    cdef double upper = min(rows.upper[i], bound(rows, k, ratio) / ratio)
    cdef DuplicateRow record = DuplicateRow(
        i, k, ratio, lower > rows.lower[i], upper < rows.upper[i], lower, upper
    )
    rows.size[i] = max(rows.size[i], rows.size[k] / fabs(ratio))
    cdef double size = rows.size[i] + fabs(lower) + fabs(upper)
    if lower - upper > feasibility_tolerance(size):
        w.refute(lower - upper, size)
    if not isinf(size) and upper - lower <= rounding(size):
        lower = upper = upper if record.gave_lower else lower
    w.tally("duplicate row")
    w.remove_row(k)
    if record.gave_lower or record.gave_upper:
        record.lower, record.upper = lower, upper
        w.journal.add(undo_merge, &record, sizeof(record), rows, i)
        set_bounds(rows, i, lower, upper)


cdef void undo_merge(const void* data, Terms row, Point point) noexcept:
    # The dual belongs to the row whose bound it faces. A'y is the same either way.
    cdef const DuplicateRow* record = <const DuplicateRow*> data
    cdef double activity, y = point.y[record.kept]
    cdef bint at_lower = y > 0
    if point.is_vertex and record.lower != record.upper:
        activity = activity_at(row, point)
        at_lower = activity - record.lower < record.upper - activity
    if record.gave_lower if at_lower else record.gave_upper:
        point.basic_row[record.removed] = point.basic_row[record.kept]
        point.basic_row[record.kept] = True
        point.y[record.kept], point.y[record.removed] = 0, y / record.ratio
