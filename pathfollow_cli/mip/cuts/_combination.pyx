"""From a weighted sum of the relaxation's rows to a cut.

The sum is an equation in the columns and the rows' activities. Measuring each variable from its
nearest bound turns either side of it into a knapsack row. That is rounded, or gives a cover, and
the result is written in the columns again. A continuous column may be measured from a *variable
bound*, such as x <= 40 z, which brings the integer z into the row.
"""

cimport cython
from libc.math cimport INFINITY, fabs, isinf

from ...linalg.sparse._compensated cimport add_exactly
from ...linalg.sparse._scaled_matrix cimport Line, row_of
from ...simplex._lp cimport value_of
from .._problem cimport Problem
from ._cover cimport lift_cover
from ._knapsack cimport efficacy
from ._mir cimport round_mixed_integer
from ._separator cimport submit

# A side is relaxed by this share of its terms.
cdef double ROUNDING = 1e-15
# And by this share of the terms of each entry. Two of them can be a big M, and nearly cancel.
cdef double ENTRY_ROUNDING = 1e-14
# A variable is not measured from a bound that is further away than this.
cdef double FARTHEST = 1e7
# Nor from a variable bound that is steeper than this, since its switch is whole only to 1e-6.
cdef double STEEPEST = 1e6
# A sum of more rows than this seldom has a good cover.
cdef int MOST_COVER_ROWS = 20


@cython.final
cdef class Sums:
    cdef int reset(self, int size) except -1 nogil:
        cdef int k
        for k in range(self.listed.size()):
            self.total[self.listed[k]] = self.carry[self.listed[k]] = 0
            self.size[self.listed[k]], self.is_listed[self.listed[k]] = 0, False
        self.listed.clear()
        self.total.resize(size)
        self.carry.resize(size)
        self.size.resize(size)
        self.is_listed.resize(size)
        return 0

    cdef int add(self, int k, double a, double b) except -1 nogil:
        if not self.is_listed[k]:
            self.is_listed[k] = True
            self.listed.push_back(k)
        add_exactly(&self.total[k], &self.carry[k], a, b)
        self.size[k] = self.size[k] + fabs(a * b)
        return 0


@cython.final
cdef class Combination:
    def __init__(self, Problem problem):
        cdef int i
        self.sums, self.substituted = Sums(), Sums()
        for i in range(problem.m):
            if row_of(problem.A, i).count == 2:
                find_variable_bounds(problem, i, self.variable_bounds)

    cdef int look(self, Worker worker) except -1 nogil:
        """Take in the relaxation's optimum and the root's bounds. Call this first in each round."""
        cdef int k, n = worker.problem.n, m = worker.problem.m
        cdef Variable* v
        cdef Limit limit
        self.variables.resize(worker.relaxation.lp.tableau.n)
        for k in range(self.variables.size()):
            v = &self.variables[k]
            if k < n:
                v.lower, v.upper = worker.shared.lower[k], worker.shared.upper[k]
                v.step = worker.problem.is_integer[k]
            elif k < n + m:
                v.lower, v.upper = worker.problem.row_lower[k - n], worker.problem.row_upper[k - n]
                v.step = worker.problem.row_step[k - n]
            else:
                v.lower, v.step = -INFINITY, 0
                v.upper = worker.shared.pool.cuts[worker.relaxation.cuts[k - n - m].cut].upper
            v.value = min(max(value_of(worker.relaxation.lp, k), v.lower), v.upper)
            v.below = Limit(-1, v.lower, 0, v.value - v.lower)
            v.above = Limit(-1, v.upper, 0, v.upper - v.value)
        for k in range(self.variable_bounds.size()):
            v = &self.variables[self.variable_bounds[k].column]
            limit = self.variable_bounds[k].limit
            limit.distance = v.value - limit.offset
            limit.distance -= limit.slope * self.variables[limit.switch].value
            if self.variable_bounds[k].is_upper:
                limit.distance = -limit.distance
            prefer(&v.above if self.variable_bounds[k].is_upper else &v.below, limit)
        worker.other_work += 20 * (self.variables.size() + self.variable_bounds.size())
        return 0

    cdef int clear(self) except -1 nogil:
        self.rows = 0
        return self.sums.reset(self.variables.size())

    cdef int add_row(self, Worker worker, int i, double weight) except -1 nogil:
        """weight × (row i - its activity)."""
        worker.other_work += 10 * add_entries(self.sums, worker.relaxation.lp.tableau.A, i, weight)
        self.rows += 1
        return self.sums.add(worker.problem.n + i, weight, -1)

    cdef bint separate(self, Worker worker, double sign) except -1 nogil:
        """From  sign × the sum <= 0.  Returns whether a cut was found."""
        cdef double by_rounding = 0, by_cover = 0
        worker.other_work += 200 + 100 * self.sums.listed.size()
        if not self.to_knapsack(sign):
            return False
        self.rounded = self.knapsack
        if round_mixed_integer(&self.rounded):
            by_rounding = efficacy(&self.rounded)
        if self.rows <= MOST_COVER_ROWS:
            self.covered = self.knapsack
            by_cover = efficacy(&self.covered) if lift_cover(&self.covered) else 0
        if not (by_rounding or by_cover):
            return False
        if by_rounding > 1.01 * by_cover:
            self.to_cut(worker, &self.rounded)
            return submit(worker, &self.cut, "rounding")
        self.to_cut(worker, &self.covered)
        return submit(worker, &self.cut, "cover")

    cdef bint to_knapsack(self, double sign) except -1 nogil:
        """The continuous variables come first, since they add to the entries of their switches."""
        cdef double a, bound
        cdef bint has_fraction = False
        cdef int k, p
        self.knapsack.terms.clear()
        self.knapsack.side = 0
        self.substituted.reset(self.variables.size())
        for p in range(self.sums.listed.size()):
            k = self.sums.listed[p]
            a = sign * entry_of(self.sums, k)
            if has_cancelled(self.sums, k) or self.variables[k].lower == self.variables[k].upper:
                bound = self.variables[k].lower if a > 0 else self.variables[k].upper
                subtract(&self.knapsack, a * (self.variables[k].value if isinf(bound) else bound))
            elif self.variables[k].step:
                self.substituted.add(k, a, 1)
            elif not self.add_term(k, a):
                return False
        for p in range(self.substituted.listed.size()):
            k = self.substituted.listed[p]
            if not self.add_term(k, entry_of(self.substituted, k)):
                return False
            has_fraction |= self.knapsack.terms.back().value > 1e-6
        return has_fraction

    cdef bint add_term(self, int k, double a) except -1 nogil:
        """Of two bounds that are as near, take the one that lets a continuous term be dropped."""
        cdef Variable* v = &self.variables[k]
        cdef double lead = v.below.distance - v.above.distance
        cdef bint is_above = lead > 1e-9 or (lead >= -1e-9 and a < 0 and not v.step)
        cdef Limit limit = v.above if is_above else v.below
        cdef double size = v.step or 1, unit = -size if is_above else size
        cdef double upper = (v.upper - v.lower) / size if limit.switch < 0 else INFINITY
        if not limit.distance < FARTHEST:
            return False
        if v.step and not isinf(upper):
            upper = <long long> (min(upper, 1e18) + 0.5)
        subtract(&self.knapsack, a * limit.offset)
        if limit.switch >= 0:
            self.substituted.add(limit.switch, a, limit.slope)
        self.knapsack.terms.push_back(
            Term(
                a * unit, upper, max(limit.distance, 0.0) / size, v.step != 0,
                k, limit.switch, limit.offset, limit.slope, unit,
            )
        )
        return True

    cdef int to_cut(self, Worker worker, Knapsack* row) except -1 nogil:
        cdef double a, bound, side = row.side, carry = 0
        cdef int j, k, n = worker.problem.n
        cdef Term* term
        self.substituted.reset(self.variables.size())
        for k in range(row.terms.size()):
            term = &row.terms[k]
            a = term.a / term.unit
            if not a:
                continue
            add_exactly(&side, &carry, a, term.offset)
            if term.switch >= 0:
                self.substituted.add(term.switch, -a, term.slope)
            if term.variable < n:
                self.substituted.add(term.variable, a, 1)
            else:
                add_entries(self.substituted, worker.relaxation.lp.tableau.A, term.variable - n, a)
        self.cut.index.clear()
        self.cut.value.clear()
        for k in range(self.substituted.listed.size()):
            j = self.substituted.listed[k]
            a = entry_of(self.substituted, j)
            side += ENTRY_ROUNDING * self.substituted.size[j] * (1 + fabs(self.variables[j].value))
            bound = self.variables[j].lower if a > 0 else self.variables[j].upper
            if isinf(bound) and has_cancelled(self.substituted, j):
                side -= a * self.variables[j].value
            else:
                self.cut.index.push_back(j)
                self.cut.value.push_back(a)
        self.cut.upper = side + carry
        return 0


cdef inline void subtract(Knapsack* row, double term) noexcept nogil:
    row.side += ROUNDING * fabs(term) - term


cdef int add_entries(Sums sums, ScaledMatrix A, int i, double weight) except -1 nogil:
    """Those of row i, unscaled. Returns how many there are."""
    cdef Line row = row_of(A, i)
    cdef int p
    for p in range(row.count):
        sums.add(row.index[p], weight, unscaled(A, i, row.index[p], row.value[p]))
    return row.count


cdef inline void prefer(Limit* limit, Limit other) noexcept nogil:
    if other.distance <= limit.distance + 1e-9:
        limit[0] = other


cdef int find_variable_bounds(Problem problem, int i, vector[VariableBound]& found) except -1:
    """In a row  a x + b z  of a continuous column and an integer one."""
    cdef Line row = row_of(problem.A, i)
    cdef int p = problem.is_integer[row.index[0]], x = row.index[p], z = row.index[1 - p]
    cdef double a = row.value[p], slope = -row.value[1 - p] / a
    if problem.is_integer[x] or not problem.is_integer[z] or fabs(slope) > STEEPEST:
        return 0
    if not isinf(problem.row_upper[i]):
        found.push_back(VariableBound(x, a > 0, Limit(z, problem.row_upper[i] / a, slope, 0)))
    if not isinf(problem.row_lower[i]):
        found.push_back(VariableBound(x, a < 0, Limit(z, problem.row_lower[i] / a, slope, 0)))
    return 0
