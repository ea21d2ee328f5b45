"""Smaller entries for integer columns, which allow the same whole points and fewer others.

Let the activity of  a'x <= b  be able to pass b by some *excess*. If a_j is larger than that, the
row is redundant as soon as x_j is one unit below its upper bound. It still is if a_j falls to the
excess, and b by as much times that bound (Savelsbergh, ORSA J. Computing 6, 1994).
"""

from libc.math cimport copysign, fabs, isinf

from .activity cimport Estimate, activity_of, extreme, total
from .lines cimport bound, set_bound
from .tolerances cimport cleaned
from .workspace cimport INTEGER

# An entry is changed only if it falls below this share of itself.
cdef double SHRINKAGE = 0.999
# An excess below this share of its terms has too few digits to become an entry.
cdef double TRUSTED = 1e-7


cdef void tighten_coefficients(Workspace w, int i, Activity* activity):
    cdef double direction = 1 if isinf(w.rows.lower[i]) else -1
    cdef double a, new, side = bound(w.rows, i, direction), old_side = side
    cdef Estimate most = total(extreme(activity, direction))
    cdef double excess = direction * (most.value - side), size = most.size + fabs(side)
    cdef bint is_changed = False
    cdef int j, p
    if not isinf(bound(w.rows, i, -direction)) or not TRUSTED * size < excess:
        return
    for p in range(w.rows.start[i], w.rows.end[i] if excess < activity.largest_entry else 0):
        j, a = w.rows.index[p], w.rows.value[p]
        if w.restriction[j] & INTEGER and excess < SHRINKAGE * fabs(a):
            new, is_changed = copysign(excess, a), True
            side -= (a - new) * bound(w.columns, j, direction * a)
            w.overwrite(p, new)
    if is_changed:
        set_bound(w.rows, i, direction, cleaned(side, fabs(old_side)))
        activity[0] = activity_of(w.rows, i, w.columns)
        w.tally("tightened coefficient")
