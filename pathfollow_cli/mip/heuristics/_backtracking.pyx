"""Fixing the integer columns one by one with propagation, and backtracking as a SAT solver does.

Each failure gives a conflict, and the search goes back to where that first implies a bound. Now and
then it starts again, with the columns of recent conflicts first. A column keeps the value that it
last had, and at first takes the bound that can break the fewest rows.
"""

cimport cython
from libc.math cimport isinf

from ...runtime._vector cimport vector
from ...runtime._work_counter cimport WorkCounter, count_work, work_counter
from ...simplex._tableau cimport uniform
from .._analysis cimport ConflictAnalysis
from .._domain cimport BY_CHOICE, Bound, Domain, is_fixed, opposite, side_of
from .._problem cimport Problem, as_array
from .._ranking cimport Ranked, sort_best_first
from .._shared cimport Shared
from ..propagation._conflicts cimport forget_idle_conflicts
from ..propagation._propagate cimport propagate

# The failures between restarts, and how much more each counts than the one before.
cdef int FAILURES = 50
cdef double RECENCY = 1.05
# It ends after this many points, since the continuous columns must be what defeats them.
cdef int MOST_POINTS = 3


cdef struct Choice:
    Bound bound
    int mark, place  # the size of the trail before it, and its column's place in the order


@cython.final
cdef class Backtracking:
    cdef Domain domain
    cdef Shared root
    cdef ConflictAnalysis analysis
    cdef vector[double] values, activity
    cdef vector[Ranked] order
    cdef vector[Choice] choices
    cdef double increment
    cdef int place, failures, points
    cdef unsigned long long draws
    cdef readonly bint has_ended

    def __init__(self, Domain domain, unsigned long long seed):
        cdef Problem problem = domain.problem
        cdef int j, lead
        self.domain, self.root, self.draws = domain, Shared(domain, None), seed << 40
        self.analysis, self.increment = ConflictAnalysis(domain, self.root), 1
        for j in range(problem.n):
            lead = problem.down_locks[j] - problem.up_locks[j]
            value = domain.lower[j]
            if lead > 0 or (lead == 0 and problem.cost[j] < 0):
                value = domain.upper[j]
            self.values.push_back(value if abs(value) < 1e6 else 0)
            self.activity.push_back(1e-6 * (problem.down_locks[j] + problem.up_locks[j]))
        self.restart()

    def run(self, double budget):
        """A point whose integer columns propagation cannot fault, or None."""
        cdef WorkCounter counter = work_counter("looking for a first solution")
        cdef double before, until = self.domain.work + budget
        cdef bint is_found = False
        with nogil:
            while not (is_found or self.has_ended) and self.domain.work < until:
                before = self.domain.work
                if not propagate(self.domain):
                    self.backtrack()
                elif self.failures >= FAILURES:
                    self.restart()
                else:
                    is_found = not self.choose()
                count_work(&counter, self.domain.work - before)
        return self.take_point() if is_found else None

    cdef object take_point(self):
        """The next point is looked for from other values."""
        cdef int j
        point = as_array(self.values).clip(*self.domain.bounds)
        for j in range(self.domain.problem.n):
            self.draws += 1
            self.activity[j] = uniform(self.draws) * self.increment
            self.values[j] = self.root.upper[j] if self.points % 2 == 0 else self.root.lower[j]
            if isinf(self.values[j]):
                self.values[j] = 0
        self.points += 1
        self.has_ended, self.failures = self.points == MOST_POINTS, FAILURES
        return point

    cdef bint choose(self) except -1 nogil:
        """Returns False if every integer column is fixed."""
        cdef int j
        while self.place < self.order.size() and is_fixed(self.domain, self.order[self.place].item):
            self.place, self.domain.work = self.place + 1, self.domain.work + 3
        if self.place == self.order.size():
            return False
        j = self.order[self.place].item
        cdef double value = min(max(self.values[j], self.domain.lower[j]), self.domain.upper[j])
        cdef Bound bound = Bound(j, value == self.domain.lower[j], value)
        self.choices.push_back(Choice(bound, self.domain.trail.size(), self.place))
        self.domain.tighten(bound, BY_CHOICE)
        return True

    cdef int backtrack(self) except -1 nogil:
        cdef int k, second = -1, known = self.domain.conflicts.size()
        cdef vector[Bound]* conflict
        self.has_ended = self.choices.empty()
        if self.has_ended:
            return 0
        self.analysis.after_propagation()
        self.failures, self.increment = self.failures + 1, self.increment * RECENCY
        cdef Choice last = self.choices.back()
        if self.domain.conflicts.size() == known:
            self.activity[last.bound.column] += self.increment
            self.undo_choice()
            return self.domain.tighten(opposite(last.bound), BY_CHOICE)
        conflict = &self.domain.conflicts.back().bounds
        for k in range(conflict.size()):
            self.activity[conflict[0][k].column] += self.increment
        if conflict.size() > 1:
            second = self.domain.latest[side_of(conflict[0][1])]
        self.undo_choice()
        while not self.choices.empty() and self.choices.back().mark > second:
            self.undo_choice()
        self.values[last.bound.column] = opposite(last.bound).value
        return 0

    cdef int undo_choice(self) except -1 nogil:
        cdef Choice choice = self.choices.back()
        cdef int j, k
        for k in range(choice.mark, self.domain.trail.size()):
            j = self.domain.trail[k].bound.column
            if is_fixed(self.domain, j):
                self.values[j] = self.domain.lower[j]
        self.choices.pop_back()
        self.place = choice.place
        return self.domain.undo(choice.mark)

    cdef int restart(self) except -1 nogil:
        cdef int j, k
        if not self.choices.empty():
            self.domain.undo(self.choices[0].mark)
            self.choices.clear()
        if propagate(self.domain):
            self.domain.commit()
            self.root.take_bounds(self.domain)
            forget_idle_conflicts(self.domain)
        self.order.clear()
        for k in range(self.domain.problem.integers.size()):
            j = self.domain.problem.integers[k]
            self.activity[j] /= self.increment
            self.order.push_back(Ranked(j, self.activity[j]))
        sort_best_first(self.order)
        self.domain.work += 1000 + 60 * self.order.size()
        self.place, self.failures, self.increment = 0, 0, 1
        return 0
