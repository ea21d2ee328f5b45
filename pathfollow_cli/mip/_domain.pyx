"""The bounds of the columns at a node, with the trail of changes that led there from the root.

It keeps a running range of each row's activity, and queues a row that may imply a new bound. Those
sums drift, so they only say where to look: a propagator adds up the row again before it acts.
"""

cimport cython
from libc.math cimport fabs

from ..linalg.sparse._scaled_matrix cimport Line, column_of, row_of
from ._problem cimport as_array, is_positive, take_vector

from .debugging import DebugSolutionError

# Bounds of a column that cross by no more than this leave it fixed.
cdef double CROSSING = 1e-6
# A bound of this size is left out of the running sums, whose digits it would destroy.
cdef double HUGE = 1e9


@cython.final
cdef class Domain:
    """`changed` lists the columns whose bounds have moved since `forget_changes`.

    `latest` has the place on the trail of the last change to each side of each column, or -1.
    `failure` is the reason for which it is infeasible.
    `excluding` counts the bounds that exclude the problem's debug solution.
    """

    def __init__(self, Problem problem, bounds=None):
        """With `bounds`, those are the root's, and no debug solution is checked."""
        cdef int k
        self.problem, self.is_infeasible = problem, problem.is_infeasible
        self.checks_debug_solution = bounds is None and not problem.debug_solution.empty()
        self.lower = problem.lower
        self.upper = problem.upper
        if bounds is not None:
            take_vector(self.lower, bounds[0])
            take_vector(self.upper, bounds[1])
        self.is_changed.assign(problem.n, False)
        self.latest.assign(2 * problem.n, -1)
        self.watchers.resize(2 * problem.n)
        self.rows.resize(problem.m)
        self.measure_rows()
        for k in range(problem.m):
            self.rows[k].is_queued = True
            self.row_queue.push_back(k)
        for k in range(problem.sets.size()):
            self.set_queue.push_back(k)

    @property
    def bounds(self):
        return as_array(self.lower), as_array(self.upper)

    cdef int tighten(self, Bound bound, int reason) except -1 nogil:
        """A bound that is no tighter is ignored."""
        cdef int j = bound.column
        cdef double sign = 1 if bound.is_upper else -1
        cdef double before = self.upper[j] if bound.is_upper else self.lower[j]
        cdef double other = self.lower[j] if bound.is_upper else self.upper[j]
        if self.is_infeasible or sign * bound.value >= sign * before:
            return 0
        if sign * (other - bound.value) > CROSSING:
            return self.refute(reason)
        if bound.value == 0 and self.problem.sets_of[j].size() and is_positive(sign * other):
            return self.refute(reason)
        if sign * bound.value < sign * other:
            bound.value = other
        if reason != BY_CHOICE and holds_debug_solution(self) and excludes(self, bound):
            self.refute(reason)
        if bound.value != before:
            self.trail.push_back(Change(bound, before, reason, self.latest[side_of(bound)]))
            self.latest[side_of(bound)] = self.trail.size() - 1
            self.move(bound, True)
        return 0

    cdef int refute(self, int reason) except -1 nogil:
        """It stays infeasible until `undo`."""
        if reason != BY_CHOICE and holds_debug_solution(self):
            with gil:
                raise DebugSolutionError(f"a bound from {describe(reason, self.problem.m)}")
        self.is_infeasible, self.failure = True, reason
        return 0

    cdef int undo(self, int size) except -1 nogil:
        """Go back to when the trail had this size, at which nothing was left to propagate."""
        cdef Change change
        cdef int k
        while self.trail.size() > size:
            change = self.trail.back()
            self.trail.pop_back()
            self.latest[side_of(change.bound)] = change.previous
            self.move(Bound(change.bound.column, change.bound.is_upper, change.before), False)
        for k in range(self.row_queue.size()):
            self.rows[self.row_queue[k]].is_queued = False
        self.row_queue.clear()
        self.set_queue.clear()
        self.is_infeasible, self.looked_at = False, min(self.looked_at, size)
        return 0

    cdef int commit(self) except -1 nogil:
        """Make the present bounds those of the root."""
        if self.trail.size():
            self.trail.clear()
            self.latest.assign(self.latest.size(), -1)
            self.looked_at = 0
            self.measure_rows()
        return 0

    cdef void forget_changes(self) noexcept nogil:
        cdef int k
        for k in range(self.changed.size()):
            self.is_changed[self.changed[k]] = False
        self.changed.clear()

    cdef int move(self, Bound bound, bint is_tighter) except -1 nogil:
        cdef int i, p, j = bound.column
        cdef double* place = &self.upper[j] if bound.is_upper else &self.lower[j]
        cdef double slack, before = place[0]
        cdef Line column = column_of(self.problem.A, j)
        cdef RowState* row
        cdef Extreme* end
        cdef bint is_most
        place[0] = bound.value
        if not self.problem.debug_solution.empty():
            self.excluding += excludes(self, bound)
            self.excluding -= excludes(self, Bound(j, bound.is_upper, before))
        if not self.is_changed[j]:
            self.is_changed[j] = True
            self.changed.push_back(j)
        for p in range(column.count):
            i, is_most = column.index[p], (column.value[p] > 0) == bound.is_upper
            row = &self.rows[i]
            end = &row.most if is_most else &row.least
            add_term(end, column.value[p], before, -1)
            add_term(end, column.value[p], bound.value, 1)
            if is_tighter and not row.is_queued and end.unbounded <= 1:
                if is_most:
                    slack = end.total - self.problem.row_lower[i]
                else:
                    slack = self.problem.row_upper[i] - end.total
                if slack < row.widest:
                    row.is_queued = True
                    self.row_queue.push_back(i)
        for p in range(self.problem.sets_of[j].size() if is_tighter else 0):
            self.set_queue.push_back(self.problem.sets_of[j][p])
        self.work += 20 + 5 * column.count
        return 0

    cdef int measure_rows(self) except -1 nogil:
        cdef Line line
        cdef RowState* row
        cdef double a
        cdef int i, j, p
        for i in range(self.problem.m):
            line, row = row_of(self.problem.A, i), &self.rows[i]
            row.least = row.most = Extreme(0, 0)
            row.widest = 0
            for p in range(line.count):
                j, a = line.index[p], line.value[p]
                add_term(&row.least if a > 0 else &row.most, a, self.lower[j], 1)
                add_term(&row.most if a > 0 else &row.least, a, self.upper[j], 1)
                row.widest = max(row.widest, fabs(a) * (self.upper[j] - self.lower[j]))
            self.work += 5 * line.count
        return 0


def describe(reason, rows):
    others = {BY_SET: "a set", BY_OBJECTIVE: "the objective", BY_PROBING: "probing"}
    return others.get(reason, f"row {reason}" if reason < rows else "a conflict")


cdef inline void add_term(Extreme* end, double entry, double bound, int sign) noexcept nogil:
    if fabs(bound) < HUGE:
        end.total += sign * entry * bound
    else:
        end.unbounded += sign


cdef inline bint excludes(Domain domain, Bound bound) noexcept nogil:
    cdef double x = domain.problem.debug_solution[bound.column]
    cdef double excess = x - bound.value if bound.is_upper else bound.value - x
    return excess > CROSSING * (1 + 1e-3 * fabs(x))
