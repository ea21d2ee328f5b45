"""The feasibility jump (Luteberget and Sartor, Math. Prog. Comp. 15, 2023), which needs no LP.

It is a local search on the weighted sum of the rows' violations. Each column has a *jump*, a value
that is best for it while the others stay, and a score, which is what jumping would gain. Where no
column gains, the violated rows become heavier.
"""

cimport cython
from libc.math cimport ceil, fabs, floor, isinf
from libcpp.algorithm cimport sort

from ...linalg.sparse._scaled_matrix cimport Line, column_of, row_of
from ...runtime._vector cimport vector
from ...runtime._work_counter cimport WorkCounter, count_work, work_counter
from ...simplex._tableau cimport uniform
from .._domain cimport Domain
from .._problem cimport Problem, as_array

cdef double FEASIBILITY = 1e-7, LEAST_SCORE = 1e-9
# A move is the best of this many of the columns that would gain.
cdef int SAMPLE = 25


# Where the slope of a column's penalty rises, and by how much.
cdef struct Kink:
    double value, rise


cdef bint is_lower(const Kink& a, const Kink& b) noexcept nogil:
    return a.value < b.value


@cython.final
cdef class Members:
    """A set of small numbers, from which one can be drawn."""

    cdef vector[int] items, place

    def __init__(self, int count):
        self.place.assign(count, -1)

    cdef int mark(self, int k, bint is_member) except -1 nogil:
        if is_member and self.place[k] < 0:
            self.place[k] = self.items.size()
            self.items.push_back(k)
        elif not is_member and self.place[k] >= 0:
            self.items[self.place[k]] = self.items.back()
            self.place[self.items.back()] = self.place[k]
            self.items.pop_back()
            self.place[k] = -1
        return 0


@cython.final
cdef class FeasibilityJump:
    cdef Problem problem
    cdef Domain domain
    cdef vector[double] x, jump, score, activity, weight, unit_weight
    cdef vector[Kink] kinks
    cdef Members gaining, violated
    cdef unsigned long long draws
    cdef double work
    cdef readonly bint has_ended

    def __init__(self, Domain domain, unsigned long long seed):
        """Each column starts at the bound that its cost prefers, or as near to 0 as it can."""
        cdef Problem problem = domain.problem
        cdef Line row
        cdef double largest, bound
        cdef int i, j, p
        self.problem, self.domain, self.draws = problem, domain, seed << 40
        self.gaining, self.violated = Members(problem.n), Members(problem.m)
        for j in range(problem.n):
            bound = domain.upper[j] if problem.cost[j] < 0 else domain.lower[j]
            bound = bound if fabs(bound) < 1e6 else 0
            self.x.push_back(min(max(bound, domain.lower[j]), domain.upper[j]))
        self.activity.assign(problem.m, 0)
        for i in range(problem.m):
            row, largest = row_of(problem.A, i), 0
            for p in range(row.count):
                self.activity[i] += row.value[p] * self.x[row.index[p]]
                largest = max(largest, fabs(row.value[p]))
            self.unit_weight.push_back(1 / (largest or 1))
            self.violated.mark(i, self.violation(i, self.activity[i]) > FEASIBILITY)
        self.weight = self.unit_weight
        self.jump.resize(problem.n)
        self.score.resize(problem.n)
        for j in range(problem.n):
            self.choose_jump(j)

    def run(self, double budget):
        """A point that meets the rows, or None."""
        cdef WorkCounter counter = work_counter("looking for a first solution")
        cdef double before, until = self.work + budget
        with nogil:
            while self.violated.items.size() and self.work < until:
                before = self.work
                self.move(self.best_gaining() if self.gaining.items.size() else self.escape())
                count_work(&counter, self.work - before)
        self.has_ended = self.violated.items.empty()
        return as_array(self.x) if self.has_ended else None

    cdef inline double violation(self, int i, double activity) noexcept nogil:
        return max(self.problem.row_lower[i] - activity, activity - self.problem.row_upper[i], 0.0)

    cdef inline double gain(self, int i, double activity, double entry, int j) noexcept nogil:
        cdef double change = entry * (self.jump[j] - self.x[j])
        return self.violation(i, activity) - self.violation(i, activity + change)

    cdef inline int draw(self, int count) noexcept nogil:
        self.draws += 1
        return <int> (uniform(self.draws) * count)

    cdef int best_gaining(self) noexcept nogil:
        cdef int j, best = self.gaining.items[0]
        for _ in range(min(SAMPLE, self.gaining.items.size())):
            j = self.gaining.items[self.draw(self.gaining.items.size())]
            best = j if self.score[j] > self.score[best] else best
        self.work += 10 * SAMPLE
        return best

    cdef int escape(self) except -2 nogil:
        """Make the violated rows heavier, and pick the best column of one of them; or -1."""
        cdef int i, j, k, best = -1
        cdef Line row
        for k in range(self.violated.items.size()):
            i = self.violated.items[k]
            self.weight[i] += self.unit_weight[i]
            self.rescore(i, self.activity[i], self.unit_weight[i])
        row = row_of(self.problem.A, self.violated.items[self.draw(self.violated.items.size())])
        for k in range(min(row.count, SAMPLE)):
            j = row.index[k if row.count <= SAMPLE else self.draw(row.count)]
            self.choose_jump(j)
            if self.jump[j] != self.x[j] and (best < 0 or self.score[j] > self.score[best]):
                best = j
        return best

    cdef int move(self, int j) except -1 nogil:
        self.work += 50
        if j < 0:
            return 0
        cdef Line column = column_of(self.problem.A, j)
        cdef double change = self.jump[j] - self.x[j]
        cdef int i, p
        for p in range(column.count):
            i = column.index[p]
            self.rescore(i, self.activity[i], -self.weight[i])
            self.activity[i] += column.value[p] * change
            self.rescore(i, self.activity[i], self.weight[i])
            self.violated.mark(i, self.violation(i, self.activity[i]) > FEASIBILITY)
        self.x[j] = self.jump[j]
        return self.choose_jump(j)

    cdef int rescore(self, int i, double activity, double weight) except -1 nogil:
        """Add to the scores of its columns what row i gives them, with this weight."""
        cdef Line row = row_of(self.problem.A, i)
        cdef int j, p
        for p in range(row.count):
            j = row.index[p]
            self.score[j] += weight * self.gain(i, activity, row.value[p], j)
            self.gaining.mark(j, self.score[j] > LEAST_SCORE)
        self.work += 8 * row.count
        return 0

    cdef int choose_jump(self, int j) except -1 nogil:
        cdef Line column = column_of(self.problem.A, j)
        cdef double lower = self.domain.lower[j], upper = self.domain.upper[j], score = 0
        cdef int i, p
        if self.problem.is_integer[j] and upper - lower <= 1:
            self.jump[j] = lower + upper - self.x[j]
        else:
            self.jump[j] = self.least_penalty(j)
        for p in range(column.count):
            i = column.index[p]
            score += self.weight[i] * self.gain(i, self.activity[i], column.value[p], j)
        self.score[j] = score
        self.work += 20 + 8 * column.count
        return self.gaining.mark(j, score > LEAST_SCORE)

    cdef double least_penalty(self, int j) except? -1 nogil:
        """The penalty is convex in x_j, so its least is where its slope stops being negative.

        If x_j is there already, the jump is to the next kink, which may gain once others move.
        """
        cdef Line column = column_of(self.problem.A, j)
        cdef double a, rest, rise, low, high, slope = 0, value = self.x[j]
        cdef bint is_integer = self.problem.is_integer[j]
        cdef int i, p
        self.kinks.clear()
        for p in range(column.count):
            i, a = column.index[p], column.value[p]
            rest = self.activity[i] - a * self.x[j]
            low = (self.problem.row_lower[i] - rest) / a
            high = (self.problem.row_upper[i] - rest) / a
            rise = self.weight[i] * fabs(a)
            if a < 0:
                low, high = high, low
            if not isinf(low):
                slope -= rise
                self.kinks.push_back(Kink(ceil(low - 1e-9) if is_integer else low, rise))
            if not isinf(high):
                self.kinks.push_back(Kink(floor(high + 1e-9) if is_integer else high, rise))
        sort(self.kinks.data(), self.kinks.data() + self.kinks.size(), &is_lower)
        for p in range(self.kinks.size()):
            value = min(max(self.kinks[p].value, self.domain.lower[j]), self.domain.upper[j])
            slope += self.kinks[p].rise
            if slope >= -1e-12 and value != self.x[j]:
                break
        self.work += 40 * column.count
        return value
