"""Conflict analysis (Achterberg, Discrete Optim. 4, 2007): learning why a node was pruned.

Some row cannot be met: one of the problem's, or a sum of them that the relaxation's duals give.
A few of the changes on the trail are enough to cause that. The latest of those is replaced by its
own causes, until only one is left from after the last choice. Together they are then a conflict.
"""

cimport cython
from libc.math cimport fabs, isinf
from libcpp.algorithm cimport pop_heap, push_heap, sort

from ..linalg.sparse._scaled_matrix cimport row_of
from ..simplex._lp cimport price_of
from ._domain cimport BY_CHOICE, Change, side_of
from ._problem cimport Problem
from .propagation._conflicts cimport add_conflict

from .debugging import DebugSolutionError

# A row must be missed by this much, plus this share of its terms.
cdef double MARGIN = 2e-6, ROUNDING = 1e-11
# An entry of a sum of rows that is this small, and faces no bound, is rounding error.
cdef double NOISE = 1e-11
# A conflict may have this many bounds, and this share of the integer columns besides.
cdef double FEW_BOUNDS = 15, COLUMN_SHARE = 0.1


cdef bint is_greater(const Cause& a, const Cause& b) noexcept nogil:
    return a.rise > b.rise or (a.rise == b.rise and a.place < b.place)


@cython.final
cdef class ConflictAnalysis:
    """`places` is a heap of the changes that are to blame, with the latest on top."""

    def __init__(self, Domain domain, Shared shared):
        self.domain, self.shared = domain, shared
        self.dense.assign(domain.problem.n, 0)

    cdef int after_propagation(self) except -1 nogil:
        cdef int p, k = self.domain.failure, end = self.domain.trail.size()
        cdef Line row
        self.begin()
        if k >= self.domain.problem.m:
            k -= self.domain.problem.m
            for p in range(self.domain.conflicts[k].bounds.size()):
                self.add_earliest(self.domain.conflicts[k].bounds[p])
            return self.learn()
        if k >= 0:
            row = row_of(self.domain.problem.A, k)
            if self.explain_row(row, 1, self.domain.problem.row_upper[k], end):
                return self.learn()
            if self.explain_row(row, -1, -self.domain.problem.row_lower[k], end):
                return self.learn()
        return 0

    cdef int after_relaxation(self, LinearProgram lp, bint is_ray) except -1 nogil:
        """Every better solution has  (c - A'y) x <= cutoff - y'b.  A ray has no c or cutoff."""
        cdef double y, side, total = 0 if is_ray else self.shared.cutoff
        cdef int i, j, k, p, n = self.domain.problem.n
        cdef Line row
        if is_ray:
            lp.dual_ray(&self.multipliers)
        else:
            list_duals(lp, &self.multipliers)
            self.dense = self.domain.problem.cost
        for k in range(self.multipliers.index.size()):
            i, y = self.multipliers.index[k], self.multipliers.value[k]
            side = lp.tableau.true_lower[n + i] if y > 0 else lp.tableau.true_upper[n + i]
            row, y = row_of(lp.tableau.A, i), y * lp.tableau.A.unit[n + i]
            if not isinf(side):
                total -= y * side
                for p in range(row.count):
                    self.dense[row.index[p]] -= y * row.value[p] / lp.tableau.A.unit[row.index[p]]
            self.domain.work += 3 * row.count
        self.proof.index.clear()
        self.proof.value.clear()
        for j in range(n):
            y, self.dense[j] = self.dense[j], 0
            if fabs(y) > NOISE or (y and not isinf(self.shared.upper[j] - self.shared.lower[j])):
                self.proof.index.push_back(j)
                self.proof.value.push_back(y)
        self.domain.work += 3 * n
        self.begin()
        row = Line(self.proof.index.size(), self.proof.index.data(), self.proof.value.data())
        return self.explain_row(row, 1, total, self.domain.trail.size()) and self.learn()

    cdef int begin(self) except -1 nogil:
        self.places.clear()
        self.is_included.assign(self.domain.trail.size(), False)
        return 0

    cdef int add(self, int place) except -1 nogil:
        if place >= 0 and not self.is_included[place]:
            self.is_included[place] = True
            self.places.push_back(place)
            push_heap(self.places.data(), self.places.data() + self.places.size())
        return 0

    cdef int add_earliest(self, Bound bound) except -1 nogil:
        """The change that first made this bound hold, unless it holds at the root."""
        cdef int place = self.domain.latest[side_of(bound)]
        cdef double sign = 1 if bound.is_upper else -1
        while place >= 0 and sign * self.domain.trail[place].before <= sign * bound.value:
            place = self.domain.trail[place].previous
        return self.add(place)

    cdef bint explain_row(self, Line row, double sign, double side, int place) except -1 nogil:
        """Add enough of the changes before a place to break  sign × row <= side,  if they do.

        A change at that place is taken to be broken too: by a whole unit if its column is integer.
        """
        cdef double a, root, local, slack = side, size = fabs(side), margin = MARGIN
        cdef int j, k, p, own = -1, forced = 0
        cdef Bound implied
        if place < self.domain.trail.size():
            implied, own = self.domain.trail[place].bound, self.domain.trail[place].bound.column
        self.causes.clear()
        self.domain.work += 50 + 8 * row.count
        for p in range(row.count):
            j, a = row.index[p], sign * row.value[p]
            root = self.shared.lower[j] if a > 0 else self.shared.upper[j]
            k = self.domain.latest[2 * j + (a < 0)]
            while k >= place:
                k = self.domain.trail[k].previous
            if j == own:
                root, k = implied.value, -1
                if self.domain.problem.is_integer[j]:
                    root += 1 if implied.is_upper else -1
                else:
                    margin = -1e-9 * fabs(a)
            local = self.domain.trail[k].bound.value if k >= 0 else root
            if isinf(local):
                return False
            if k >= 0 and (fabs(root) > 1e9 or self.is_included[k]):
                self.causes.push_back(Cause(k, 1e300))
                root, forced = local, forced + 1
            elif k >= 0:
                self.causes.push_back(Cause(k, a * (local - root)))
            slack, size = slack - a * root, size + fabs(a * root)
        slack += margin + (ROUNDING * size if margin > 0 else 0)
        sort(self.causes.data(), self.causes.data() + self.causes.size(), &is_greater)
        k = forced
        while slack >= 0 and k < self.causes.size():
            slack, k = slack - self.causes[k].rise, k + 1
        if not slack < 0:
            return False
        for p in range(k):
            self.add(self.causes[p].place)
        return True

    cdef bint explain(self, int place) except -1 nogil:
        """Add the causes of a change, if its reason is a row or a conflict."""
        cdef Change change = self.domain.trail[place]
        cdef int p, k = change.reason - self.domain.problem.m
        cdef Bound other
        cdef Line row
        if change.reason < 0:
            return False
        if k >= 0:
            for p in range(self.domain.conflicts[k].bounds.size()):
                other = self.domain.conflicts[k].bounds[p]
                if side_of(other) != side_of(change.bound) ^ 1:
                    self.add_earliest(other)
            return True
        row, p = row_of(self.domain.problem.A, change.reason), 0
        while row.index[p] != change.bound.column:
            p += 1
        if (row.value[p] > 0) == change.bound.is_upper:
            return self.explain_row(row, 1, self.domain.problem.row_upper[change.reason], place)
        return self.explain_row(row, -1, -self.domain.problem.row_lower[change.reason], place)

    cdef int learn(self) except -1 nogil:
        cdef vector[Bound] bounds
        cdef double most = FEW_BOUNDS + COLUMN_SHARE * self.domain.problem.integers.size()
        cdef int place, choice = self.places[0] if self.places.size() else -1
        cdef Change change
        cdef bint must_go, has_peer
        while choice >= 0 and self.domain.trail[choice].reason != BY_CHOICE:
            choice -= 1
        while not self.places.empty():
            if bounds.size() > most or self.places.size() > 4 * most:
                return 0
            pop_heap(self.places.data(), self.places.data() + self.places.size())
            place = self.places.back()
            self.places.pop_back()
            change = self.domain.trail[place]
            must_go = not self.domain.problem.is_integer[change.bound.column]
            has_peer = bounds.size() or (self.places.size() and self.places[0] >= choice)
            if must_go or (place > choice and has_peer):
                if self.explain(place):
                    continue
            if must_go:
                return 0
            if not is_implied(bounds, change.bound):
                bounds.push_back(change.bound)
        if self.domain.checks_debug_solution and holds_for_debug(bounds, self.domain.problem):
            with gil:
                raise DebugSolutionError("a conflict")
        return add_conflict(self.domain, bounds) if bounds.size() else 0


cdef int list_duals(LinearProgram lp, SparseRow* duals) except -1 nogil:
    cdef int i, n = lp.tableau.A.n
    duals.index.clear()
    duals.value.clear()
    for i in range(lp.tableau.m):
        if lp.tableau.d[n + i]:
            duals.index.push_back(i)
            duals.value.push_back(price_of(lp, n + i))
    return 0


cdef bint is_implied(vector[Bound]& later, Bound bound) noexcept nogil:
    cdef int k
    for k in range(later.size()):
        if side_of(later[k]) == side_of(bound):
            return True
    return False


cdef bint holds_for_debug(vector[Bound]& bounds, Problem problem) noexcept nogil:
    cdef double* x = problem.debug_solution.data()
    cdef int k
    for k in range(bounds.size()):
        if (x[bounds[k].column] - bounds[k].value) * (1 if bounds[k].is_upper else -1) > 0.5:
            return False
    return True
