"""Columns that only take up the slack of rows, and get their values once the others have theirs."""

from libc.math cimport fabs

from .integrality cimport is_whole_by_row
from .journal cimport Point, Terms, activity_at, enter, nearer_end
from .lines cimport clamp, enqueue, is_fixed, largest_entry, length, set_bounds
from .tolerances cimport cleaned


cdef struct Slack:
    int row
    int column
    double entry
    double cost
    double lower
    double upper
    double row_lower
    double row_upper
    bint is_last_row


cdef void absorb_slack(Workspace w, int j):
    """Turn  L <= a x_j + r <= U,  with x_j in no other row, into wider bounds on the rest r.

    If x_j has a cost the row must be an equality, which expresses that cost in the other columns.
    """
    cdef int p = w.columns.start[j], i = w.columns.index[p]
    cdef double a = w.columns.value[p], price = w.cost[j] / a
    cdef double at_lower = a * w.columns.lower[j], at_upper = a * w.columns.upper[j]
    cdef double lower = w.rows.lower[i], upper = w.rows.upper[i]
    if (price != 0 and lower != upper) or not w.afford(length(w.rows, i)):
        return
    if w.restriction[j] and not (lower == upper and is_whole_by_row(w, i, j, a)):
        return
    if price != 0 and fabs(price) * largest_entry(w.rows, i) > w.penalty:
        return
    w.tally("slack column")
    record_slack(w, i, j, a)
    w.remove_column(j)
    if is_fixed(w.rows, i):
        w.price_out(i, price)
        w.constant += price * lower
        w.rows.size[i] = max(w.rows.size[i], fabs(lower))
    set_bounds(
        w.rows,
        i,
        cleaned(lower - max(at_lower, at_upper), fabs(lower)),
        cleaned(upper - min(at_lower, at_upper), fabs(upper)),
    )
    enqueue(w.rows, i)


cdef void release_rows(Workspace w, int j):
    """Drop the rows of a costless column that satisfies them all by going far enough one way."""
    cdef int i, p
    w.tally("releasing column")
    while length(w.columns, j):
        p = w.columns.end[j] - 1
        i = w.columns.index[p]
        record_slack(w, i, j, w.columns.value[p])
        w.remove_row(i)
    w.remove_column(j)


cdef void record_slack(Workspace w, int i, int j, double a):
    cdef Slack record = Slack(
        i, j, a, w.cost[j], w.columns.lower[j], w.columns.upper[j], w.rows.lower[i],
        w.rows.upper[i], length(w.columns, j) == 1,
    )
    w.journal.add(undo_slack, &record, sizeof(record), w.rows, i)


cdef void undo_slack(const void* data, Terms row, Point point) noexcept:
    # x_j moves no further than the row asks. What its bounds refuse stays a residual of the row,
    # where it was, and is not divided by the entry.
    cdef const Slack* record = <const Slack*> data
    cdef int i = record.row, j = record.column
    cdef double a = record.entry, before = point.x[j]
    point.x[j] = 0
    cdef double rest = activity_at(row, point)
    cdef double term = clamp(a * before, record.row_lower - rest, record.row_upper - rest)
    point.x[j] = clamp(term / a, record.lower, record.upper)
    if point.is_vertex and point.basic_row[i]:
        choose_basic(record, point, rest, term != a * before)
    point.z[j] = -a * point.y[i]
    point.y[i] += record.cost / a


cdef void choose_basic(const Slack* record, Point point, double rest, bint has_moved) noexcept:
    """Either the column is at a bound, or it is basic and holds one of its rows at a bound."""
    cdef int i = record.row, j = record.column
    cdef double first = (record.row_lower - rest) / record.entry
    cdef double second = (record.row_upper - rest) / record.entry
    cdef double x
    if record.is_last_row:
        x = nearer_end(max(min(first, second), record.lower), min(max(first, second), record.upper))
        has_moved = x == first or x == second or record.row_lower == record.row_upper
        point.x[j] = clamp(x, record.lower, record.upper)
    elif has_moved and point.basic_column[j]:
        point.basic_row[point.tight_row] = True
    if has_moved:
        enter(point, j, i)
        point.tight_row = i
