"""Ratio tests: how far a step can go, and which variable stops it.

Both are Harris's (Math. Prog. 5, 1973). The *reach* is the longest step that breaks no bound by
more than a tolerance. Of the variables that meet their bounds within it, the one with the largest
pivot is taken.
"""

cimport cython
from libc.math cimport INFINITY, fabs
from libcpp.algorithm cimport sort

from ._tableau cimport DOWN, EITHER, UP

# Makes a reach take in the variable that set it, whatever the rounding.
cdef double AMPLE = 1 + 1e-15
# The share of a value that a step's rounding may hide.
cdef double ROUNDING = 1e-14
# A longer dual step is given up for a shorter if its pivot is below 1 and this share of another.
cdef double PIVOT_SHARE = 0.1
# With more breakpoints than this, those far beyond the step are first cut off in a few passes.
# After this many groups of them, the rest are sorted.
cdef int MANY = 20


cdef Block primal_block(
    Tableau t, double direction, double longest, double tolerance, double least_pivot
) noexcept nogil:
    """For a step of at most `longest` in the variable whose column has been computed.

    Few variables come near a bound within the reach, so one test passes over all the others.
    """
    cdef Block block = Block(-1, 0, longest)
    cdef double fall, room, end, reach = longest, largest = least_pivot
    cdef int j, k, p, count = 0
    for k in range(t.column.count):
        p = t.column.index[k]
        j, fall = t.basic[p], direction * t.column.value[p]
        end = t.x[j] - reach * fall
        if min(end - t.lower[j], t.upper[j] - end) <= tolerance + ROUNDING * fabs(t.x[j]):
            t.candidates[count] = p
            count += 1
            room = max(t.x[j] - t.lower[j] if fall > 0 else t.upper[j] - t.x[j], -tolerance)
            if room + tolerance < reach * fabs(fall) and fabs(fall) > least_pivot:
                reach = (room + tolerance) / fabs(fall)
    for k in range(count if reach < longest else 0):
        p = t.candidates[k]
        j, fall = t.basic[p], direction * t.column.value[p]
        if fabs(fall) > largest:
            room = t.x[j] - t.lower[j] if fall > 0 else t.upper[j] - t.x[j]
            if room <= AMPLE * reach * fabs(fall):
                largest = fabs(fall)
                block = Block(p, UP if fall > 0 else DOWN, max(room, 0.0) / largest)
    return block


@cython.final
cdef class DualRatioTest:
    """Along a dual step, a reduced cost falls at some `rate` and has `room` before its sign is
    wrong. A variable with two bounds can then go to the other instead of stopping the step, which
    goes on while the dual objective still rises (Koberstein, Comput. Optim. Appl. 41, 2008).
    """

    cdef int resize(self, int n) except -1 nogil:
        self.points.resize(n + 1)
        self.group_end.resize(n + 1)
        return 0

    cdef void gather(
        self, Tableau t, double direction, double tolerance, double least_pivot
    ) noexcept nogil:
        """Find the breakpoints of d -= step * direction * row, and the first reach."""
        cdef int j, k, count = 0
        cdef double entry, move, reach = INFINITY
        for k in range(t.row.count):
            j, entry = t.row.index[k], t.row.value[k]
            move = t.move[j]
            if t.move[j] == EITHER:
                move = 1 if direction * entry > 0 else -1
            self.points[count] = Breakpoint(j, entry, direction * move * entry, move * t.d[j])
            count += direction * move * entry > least_pivot
        for k in range(count):
            if self.points[k].room + tolerance < reach * self.points[k].rate:
                reach = (self.points[k].room + tolerance) / self.points[k].rate
        self.count, self.tolerance, self.reach = count, tolerance, max(reach, 0.0)

    cdef Breakpoint choose(self, Tableau t, double slope) noexcept nogil:
        """The entering variable. points[:passed] are to change bounds.

        `slope` is the rate at which the dual objective rises at first.
        """
        cdef int k, group, first, best = 0, taken = 0, groups = 0
        cdef double following, largest = 0, reach = self.reach
        if self.count > MANY and slope > 0:
            self.narrow(t, slope)
        while taken < self.count and (slope > 0 or not groups):
            following = INFINITY
            if groups == MANY:
                sort(self.points.data() + taken, self.points.data() + self.count, &is_sooner)
                t.own_work += 50 * (self.count - taken)
            for k in range(taken, self.count):
                if not self.points[k].room > AMPLE * reach * self.points[k].rate:
                    slope -= take(self, t, k, taken)
                    largest = max(largest, self.points[taken].rate)
                    taken += 1
                elif self.points[k].room + self.tolerance < following * self.points[k].rate:
                    following = (self.points[k].room + self.tolerance) / self.points[k].rate
                elif groups >= MANY and self.points[k].room > following * self.points[k].rate:
                    break
            t.own_work += 2 * (self.count - taken) if groups < MANY else 10
            self.group_end[groups], reach = taken, following
            groups += 1
        for group in range(groups - 1, -1, -1):
            self.passed = best = first = self.group_end[group - 1] if group else 0
            for k in range(first, self.group_end[group]):
                if self.points[k].rate > self.points[best].rate:
                    best = k
            if self.points[best].rate >= min(PIVOT_SHARE * largest, 1.0):
                break
        return self.points[best]

    cdef void narrow(self, Tableau t, double slope) noexcept nogil:
        cdef double reach = self.reach + self.tolerance
        cdef int k, taken = 0
        while slope > 0 and taken < self.count:
            reach *= 10
            for k in range(taken, self.count):
                if not self.points[k].room > reach * self.points[k].rate:
                    slope -= take(self, t, k, taken)
                    taken += 1
            t.own_work += self.count - taken
        self.count = taken


cdef bint is_sooner(const Breakpoint& a, const Breakpoint& b) noexcept nogil:
    return a.room / a.rate < b.room / b.rate


cdef inline double take(DualRatioTest test, Tableau t, int k, int place) noexcept nogil:
    """Move a breakpoint to the front. Returns how much passing it takes from the slope."""
    cdef Breakpoint point = test.points[k]
    test.points[k] = test.points[place]
    test.points[place] = point
    if t.move[point.variable] == EITHER:
        return INFINITY
    return point.rate * (t.upper[point.variable] - t.lower[point.variable])
