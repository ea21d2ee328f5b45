"""Constraints that follow from the bounds that other constraints imply.

In the primal these are redundant rows. In the dual, whose constraints are the columns, they are
dominated columns. The implied bounds themselves never enter the model.
"""

from libc.math cimport INFINITY, copysign, fabs, isinf

import numpy as np

from .activity cimport (
    Activity,
    Estimate,
    activity_of,
    extreme,
    implied_bound,
    implies_own_bound,
    total,
)
from .columns cimport fix_at_bound
from .lines cimport Box, Lines, bound, enqueue, length, set_bound
from .checkpoints cimport WorkCounter, presolving, visit
from .tightening cimport tighten
from .tolerances cimport cleaned, is_remote, is_sound_divisor
from .workspace cimport MEMBER, last_activity


cdef class ImpliedBounds:
    """For each variable in a box, the tightest bounds that any one constraint implies.

    The constraints are `lines`, between `sides`. Of value[j] and source[j], entry 0 is for the
    lower bound and 1 for the upper. The source is a constraint, or -1 for the box itself.
    """

    cdef Lines lines
    cdef Box sides, box
    cdef double[:, ::1] value
    cdef int[:, ::1] source

    def __init__(self, Lines lines, Box sides, Box box):
        cdef Activity activity
        cdef int i
        cdef WorkCounter counter = presolving()
        self.lines, self.sides, self.box = lines, sides, box
        self.value = box.bounds.base.copy()
        self.source = np.empty((box.lower.shape[0], 2), np.int32)
        self.source[:, :] = -1
        for i in range(lines.count):
            visit(&counter, lines, i)
            if length(lines, i) and not (isinf(sides.lower[i]) and isinf(sides.upper[i])):
                activity = activity_of(lines, i, box)
                self.learn(i, &activity, -1)
                self.learn(i, &activity, +1)

    cdef void learn(self, int i, const Activity* activity, double side) noexcept:
        cdef Estimate new
        cdef double a, direction
        cdef int j, p
        if isinf(bound(self.sides, i, side)) or isinf(extreme(activity, -side).rest):
            return
        for p in range(self.lines.start[i], self.lines.end[i]):
            j, a = self.lines.index[p], self.lines.value[p]
            direction = copysign(1, a) * side
            new = implied_bound(activity, self.sides, i, a, self.box, j, direction)
            if direction * new.value < direction * self.value[j, <int> (direction > 0)]:
                if is_sound_divisor(a, activity.largest_entry):
                    self.value[j, <int> (direction > 0)] = cleaned(new.value, new.size)
                    self.source[j, <int> (direction > 0)] = i

    cdef inline int implying_constraint(self, int j, bint upper, int i) noexcept:
        """The constraint, other than i and still in force, that implies a bound of x_j; or -1."""
        cdef int source = self.source[j, <int> upper]
        return source if source >= 0 and source != i and self.lines.alive[source] else -1

    cdef double excess(self, int i, double direction, double target) noexcept:
        """How far the other constraints let the activity of i pass a target. Rounding gives 0."""
        cdef double a, term, reach = 0, size = fabs(target) + self.lines.size[i]
        cdef bint upper
        cdef int j, p
        for p in range(self.lines.start[i], self.lines.end[i]):
            j, a = self.lines.index[p], self.lines.value[p]
            upper = a * direction > 0
            term = a * self.value[j, <int> upper]
            if not isinf(term) and self.implying_constraint(j, upper, i) < 0:
                term = a * bound(self.box, j, a * direction)
            if isinf(term):
                return INFINITY
            reach += term
            size += fabs(term)
        return cleaned(direction * (reach - target), size)


cdef void reduce_by_implied_bounds(Workspace w):
    """Drop the rows that others make redundant, and expose those that others make forcing."""
    cdef ImpliedBounds implied = ImpliedBounds(w.rows, w.rows, w.columns)
    cdef double direction, side
    cdef int i
    cdef WorkCounter counter = presolving()
    for i in range(w.rows.count):
        visit(&counter, w.rows, i)
        for direction in (-1.0, 1.0):
            side = bound(w.rows, i, direction)
            if not w.rows.alive[i] or isinf(side):
                continue
            if implied.excess(i, -direction, side) <= 0:
                expose_forcing(w, implied, i, direction)
            elif isinf(bound(w.rows, i, -direction)) and implied.excess(i, direction, side) <= 0:
                w.tally("implied row")
                w.remove_row(i)


cdef void expose_forcing(Workspace w, ImpliedBounds implied, int i, double direction):
    """Make real the implied bounds with which row i can only just satisfy one of its sides."""
    cdef int j, p, source
    cdef bint upper
    for p in range(w.rows.start[i], w.rows.end[i]):
        j, upper = w.rows.index[p], direction * w.rows.value[p] < 0
        source = implied.implying_constraint(j, upper, i)
        if source >= 0 and w.afford(length(w.rows, source)):
            w.tally("tightened bound")
            tighten(w, source, j, w.rows.value[w.find(source, j)], 1 if upper else -1)
    enqueue(w.rows, i)


cdef void reduce_by_implied_duals(Workspace w):
    """Fix the columns whose reduced cost has one sign, or is 0, for all feasible duals.

    A row without an upper bound has y_i >= 0, and a column without one has a_j'y <= c_j; likewise
    without a lower bound. The columns that stay keep the duals in the range that was assumed.
    Only continuous columns restrict the duals, which are those of the LP with the others fixed.
    """
    cdef Lines rows = w.rows, columns = w.columns
    cdef Box duals = Box(rows.count), sides = Box(columns.count)
    cdef double direction, excess
    cdef int i, j
    for i in range(rows.count):
        duals.lower[i] = 0 if isinf(rows.upper[i]) else -INFINITY
        duals.upper[i] = 0 if isinf(rows.lower[i]) else INFINITY
    for j in range(columns.count):
        sides.lower[j], sides.upper[j] = -INFINITY, INFINITY
        if isinf(columns.lower[j]) and not w.restriction[j]:
            sides.lower[j] = w.cost[j]
        if isinf(columns.upper[j]) and not w.restriction[j]:
            sides.upper[j] = w.cost[j]
    cdef ImpliedBounds implied = ImpliedBounds(columns, sides, duals)
    cdef WorkCounter counter = presolving()
    for j in range(columns.count):
        visit(&counter, columns, j)
        if w.restriction[j] & MEMBER:
            continue
        for direction in (-1.0, 1.0):
            if columns.alive[j] and not isinf(bound(columns, j, direction)):
                excess = implied.excess(j, -direction, w.cost[j])
                if excess < 0 or (excess == 0 and not is_remote(bound(columns, j, direction))):
                    w.tally("dominated column")
                    fix_at_bound(w, j, direction)


cdef void drop_implied_bounds(Workspace w):
    """Drop one of a column's two bounds if a row implies it. The column never becomes free."""
    cdef Activity activity
    cdef double a, side, direction
    cdef int i, j, p
    cdef WorkCounter counter = presolving()
    for i in range(w.rows.count):
        visit(&counter, w.rows, i)
        for side in (-1.0, 1.0):
            if not w.rows.alive[i] or isinf(bound(w.rows, i, side)):
                continue
            if isinf(total(extreme(last_activity(w, i), -side)).value):
                continue
            # The bounds dropped here are not among those that this side's proof uses.
            activity = activity_of(w.rows, i, w.columns)
            for p in range(w.rows.start[i], w.rows.end[i]):
                j, a = w.rows.index[p], w.rows.value[p]
                direction = copysign(1, a) * side
                if 0 < w.columns.upper[j] - w.columns.lower[j] < INFINITY and implies_own_bound(
                    &activity, w.rows, i, a, w.columns, j, direction
                ):
                    w.tally("implied bound")
                    set_bound(w.columns, j, direction, direction * INFINITY)
