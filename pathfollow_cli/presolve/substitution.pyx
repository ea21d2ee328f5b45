"""Gaussian elimination of a column whose bounds are not needed, together with one of its rows.

With s the activity of the pivot row i,  x_j = (s - sum of a_ik x_k over k != j) / a_ij.  Then s,
with the row's bounds, takes the place of x_j. In an equality it is a constant; in an inequality it
is the slack that the barrier would have added anyway.
"""

from libc.limits cimport INT_MAX
from libc.math cimport fabs, isinf, sqrt

from .activity cimport Activity, activity_of, implies_own_bound
from .columns cimport fix_column
from .integrality cimport is_whole_by_row
from .journal cimport Point, Terms, activity_at
from .lines cimport Lines, bound, is_fixed, largest_entry, length, set_bounds
from .tightening cimport impose_row
from .tolerances cimport is_sound_divisor
from .workspace cimport last_activity

# A row is worth this many more nonzeros.
cdef int MAX_FILL = 4
# A column's rows form a dense block of A A'. It may grow to this length, or in a large model
# until that block has as many entries as the diagonal.
cdef double LONG_COLUMN = 30
# Fill is counted exactly only if it could be low enough with this share of it on old entries.
cdef double LIKELY_OVERLAP = 0.5
# A difference below this share of its terms is a zero, blurred by earlier eliminations.
cdef double CANCELLED = 1e-12
# One between that and this share has lost too many digits to be trusted as an entry.
cdef double TRUSTED = 1e-4
# A pivot is at least this share of the largest entry in its row or its column, which limits the
# growth of the entries.
cdef double PIVOT_SHARE = 0.01


# In place of a position.
cdef enum:
    NONE = -1
    NOT_NEEDED = -2

cdef struct Substitution:
    int row
    int column
    double pivot


cdef void substitute_doubleton(Workspace w, int i):
    """In  a x_j + b x_k = r,  pass the bounds of x_j to x_k and eliminate x_j."""
    cdef Lines rows = w.rows
    cdef int p = rows.start[i], q = p + 1
    # The shorter column goes, or else the one with the larger entry.
    cdef int longer_by = length(w.columns, rows.index[p]) - length(w.columns, rows.index[q])
    if longer_by > 0 or (longer_by == 0 and fabs(rows.value[p]) < fabs(rows.value[q])):
        p, q = q, p
    # But a penalty stays on its own column, and a tiny entry is no pivot.
    if fabs(w.cost[rows.index[p]] / rows.value[p] * rows.value[q]) > max(
        w.penalty, fabs(w.cost[rows.index[q]])
    ):
        p, q = q, p
    if not is_sound_divisor(rows.value[p], fabs(rows.value[q])):
        p, q = q, p
    if not may_eliminate(w, i, rows.index[p], rows.value[p]):
        p, q = q, p
    cdef int j = rows.index[p]
    if w.is_discrete and not (
        may_eliminate(w, i, j, rows.value[p])
        and is_sound_divisor(rows.value[p], fabs(rows.value[q]))
    ):
        return
    if is_harmless(w, i, j, rows.value[p]) and impose_row(w, i, rows.index[q], rows.value[q]):
        w.tally("doubleton equation")
        substitute(w, i, j, rows.value[p])


cdef bint substitute_if_free(Workspace w, int j) except -1:
    """Eliminate x_j if its rows keep it within its bounds and one of them is a good pivot."""
    if not may_stay_sparse(shortest_row(w, j), length(w.columns, j)):
        return False
    cdef int below = implying_entry(w, j, -1)
    if below == NONE:
        return False
    cdef int above = implying_entry(w, j, +1)
    if above == NONE:
        return False
    cdef int p = choose_pivot(w, j)
    if p == NONE:
        return False
    cdef int i = w.columns.index[p]
    cdef double pivot = w.columns.value[p]
    cdef bint bounded = below != NOT_NEEDED or above != NOT_NEEDED
    if bounded and fabs(w.cost[j] / pivot) * last_activity(w, i).largest_entry > w.penalty:
        return False
    if not may_eliminate(w, i, j, pivot):
        return False
    if not (confirm(w, j, below, -1) and confirm(w, j, above, +1) and is_harmless(w, i, j, pivot)):
        return False
    w.tally("free column singleton" if length(w.columns, j) == 1 else "free column")
    substitute(w, i, j, pivot)
    return True


cdef bint may_eliminate(Workspace w, int i, int j, double pivot) noexcept:
    """In a discrete model only by an equation, since a slack would hide the rows from the cuts."""
    if not w.is_discrete:
        return True
    return is_fixed(w.rows, i) and (not w.restriction[j] or is_whole_by_row(w, i, j, pivot))


cdef int implying_entry(Workspace w, int j, double direction) noexcept:
    """The position in column j of a row that seems to imply one of its bounds."""
    cdef int i, p
    if isinf(bound(w.columns, j, direction)):
        return NOT_NEEDED
    for p in range(w.columns.start[j], w.columns.end[j]):
        i = w.columns.index[p]
        if implies_own_bound(
            last_activity(w, i), w.rows, i, w.columns.value[p], w.columns, j, direction
        ):
            return p
    return NONE


cdef bint confirm(Workspace w, int j, int p, double direction) noexcept:
    """Whether the row at position p of column j implies the bound as the model now stands."""
    if p == NOT_NEEDED:
        return True
    cdef int i = w.columns.index[p]
    if not w.afford(length(w.rows, i)):
        return False
    cdef Activity* activity = last_activity(w, i)
    activity[0] = activity_of(w.rows, i, w.columns)
    return implies_own_bound(activity, w.rows, i, w.columns.value[p], w.columns, j, direction)


cdef int choose_pivot(Workspace w, int j) noexcept:
    """The position in column j of the stable pivot with the shortest row, slack included."""
    cdef double a, row_largest, largest = largest_entry(w.columns, j)
    cdef int i, p, terms, best = NONE, fewest = INT_MAX
    for p in range(w.columns.start[j], w.columns.end[j]):
        i, a = w.columns.index[p], fabs(w.columns.value[p])
        terms = length(w.rows, i) + (not is_fixed(w.rows, i))
        row_largest = last_activity(w, i).largest_entry
        if w.is_discrete and not is_fixed(w.rows, i):
            continue
        if terms < fewest and a >= PIVOT_SHARE * min(largest, row_largest):
            best, fewest = p, terms
    return best


cdef inline int shortest_row(Workspace w, int j) noexcept:
    cdef int p, shortest = INT_MAX
    for p in range(w.columns.start[j], w.columns.end[j]):
        shortest = min(shortest, length(w.rows, w.columns.index[p]))
    return shortest


cdef inline bint may_stay_sparse(double width, double height) noexcept:
    """Whether a pivot whose row and column have these lengths is worth a closer look."""
    return (1 - LIKELY_OVERLAP) * (width - 1) * (height - 1) - (width + height - 1) <= MAX_FILL


cdef bint is_harmless(Workspace w, int i, int j, double pivot) noexcept:
    """Whether the elimination keeps the matrix sparse and its entries accurate."""
    cdef Lines rows = w.rows, columns = w.columns
    cdef Py_ssize_t width = length(rows, i), height = length(columns, j)
    cdef Py_ssize_t fill = -width - (height - 1 if is_fixed(rows, i) else 0)
    cdef int k, p, q, found, growth
    cdef double term, left, longest = max(LONG_COLUMN, sqrt(rows.remaining), <double> height)
    if height == 1:
        return True
    if not (may_stay_sparse(width, height) and w.afford(width * height)):
        return False
    for p in range(rows.start[i], rows.end[i]):
        k, growth = rows.index[p], 0
        if k == j:
            continue
        for q in range(columns.start[j], columns.end[j]):
            if columns.index[q] == i:
                continue
            if not w.afford(min(length(rows, columns.index[q]), length(columns, k))):
                return False
            found = w.find(columns.index[q], k)
            if found == NONE:
                growth += 1
                continue
            term = columns.value[q] / pivot * rows.value[p]
            left = fabs(difference(rows.value[found], term))
            if left == 0:
                growth -= 1
            elif left < TRUSTED * fabs(term):
                return False
        if growth > 1 and length(columns, k) + growth - 1 > longest:
            return False
        fill += growth
    return fill <= MAX_FILL


cdef inline double difference(double entry, double term) noexcept:
    return 0 if fabs(entry - term) <= CANCELLED * fabs(term) else entry - term


cdef void substitute(Workspace w, int i, int j, double pivot):
    cdef Lines rows = w.rows, columns = w.columns
    cdef Substitution record = Substitution(i, j, pivot)
    cdef double multiplier, price = w.cost[j] / pivot, price_size = columns.size[j] / fabs(pivot)
    cdef int r, k, p, q, found, end = rows.end[i]
    w.journal.add(undo_substitution, &record, sizeof(record), rows, i)
    w.price_out(i, price)
    w.cost[j], columns.size[j] = price, price_size
    w.remove_row(i)
    # A removed line's entries stay in place.
    for q in range(columns.start[j], columns.end[j]):
        r, multiplier = columns.index[q], columns.value[q] / pivot
        w.overwrite(columns.mate[q], multiplier)
        for p in range(rows.start[i], end):
            k = rows.index[p]
            if k == j:
                continue
            found = w.find(r, k)
            if found == NONE:
                w.insert(r, k, -multiplier * rows.value[p])
            else:
                w.overwrite(found, difference(rows.value[found], multiplier * rows.value[p]))
    if is_fixed(rows, i):
        fix_column(w, j, rows.lower[i])
    else:
        set_bounds(columns, j, rows.lower[i], rows.upper[i])


cdef void undo_substitution(const void* data, Terms row, Point point) noexcept:
    # The reduced cost and status of s are those of its row. No other reduced cost changes.
    cdef const Substitution* record = <const Substitution*> data
    cdef int j = record.column
    cdef double s = point.x[j]
    point.x[j] = 0
    point.x[j] = (s - activity_at(row, point)) / record.pivot
    point.y[record.row], point.z[j] = point.z[j], 0
    point.basic_row[record.row], point.basic_column[j] = point.basic_column[j], True
