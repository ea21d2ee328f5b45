"""The dual simplex method, with steepest edges (Forrest and Goldfarb, Math. Prog. 57, 1992).

Each pivot takes the basic variable whose violation is largest beside ‖ρ‖, and moves y along ρ until
a reduced cost reaches 0. A reduced cost of the wrong sign is mended by shifting its cost, which the
caller must undo.
"""

cimport cython
from libc.math cimport fabs

from ..linalg.lu._storage cimport clear, put
from ._ranking cimport rate
from ._tableau cimport (
    CUT_OFF,
    DEGENERATE,
    DONE,
    DOWN,
    DUAL_RAY,
    PAUSED,
    UP,
    attraction,
    move_nonbasic,
    step_dual,
    violation,
)

cdef double LEAST_WEIGHT = 1e-4
# A row whose weight proves to be this many times its estimate must compete again. After
# crossover every weight is a guess, so only a few rows are tried for one pivot.
cdef double MISJUDGED = 4
cdef int MOST_TRIES = 5
# The least pivot grows by these factors as the updates add to the errors.
cdef int SOME_UPDATES = 10, MANY_UPDATES = 20
cdef double AFTER_UPDATES = 30, AFTER_MANY = 1000
# A pivot whose two computations differ by this share, with the best factors, is really a zero.
cdef double NOISE = 0.1


@cython.final
cdef class DualSimplex:
    """`leaving` is the position that was chosen last, and `objective` is c'x, which only rises.

    If it `trusts_updates`, an outcome may rest on updated factors and values. It asks for a
    perturbation after `patience` pivots in a row that leave the objective as it was.
    """

    def __init__(self, Tableau t):
        self.t, self.rows, self.test = t, Ranking(), DualRatioTest()

    cdef int begin(self) except -1 nogil:
        """Call after any change to the tableau, whose x and d must be current."""
        if not self.t.has_weights:
            self.t.weight.assign(self.t.m, 1)
        self.rows.reset(self.t.m)
        self.test.resize(self.t.n)
        self.t.has_weights, self.idle = True, 0
        self.survey()
        return 0

    cdef int iterate(self) except -1 nogil:
        """At most one pivot. With DUAL_RAY, ρ is the ray."""
        if self.t.is_worn:
            self.recompute(0)
        if self.objective > self.cutoff:
            return CUT_OFF
        cdef int p = self.choose_row()
        if p < 0:
            return self.conclude(DONE)
        cdef int j = self.t.basic[p], side = UP if self.t.x[j] < self.t.lower[j] else DOWN
        cdef double least = self.least_pivot
        if self.t.factors.updates >= SOME_UPDATES:
            least *= AFTER_UPDATES if self.t.factors.updates < MANY_UPDATES else AFTER_MANY
        self.leaving = p
        self.t.compute_row()
        cdef Breakpoint entering
        while True:
            self.test.gather(self.t, -side, self.tolerance, least)
            if not self.test.count:
                self.t.is_worn = self.t.factors.updates > 0 and not self.trusts_updates
                return self.conclude(DUAL_RAY)
            entering = self.test.choose(self.t, violation(self.t, j))
            self.t.compute_column(entering.variable)
            if self.t.is_unreliable(self.t.column.value[p], entering.entry):
                return PAUSED
            if fabs(self.t.column.value[p] / entering.entry - 1) < NOISE:
                break
            self.strike_out(entering.variable)
        self.pivot(p, entering, side)
        return DEGENERATE if self.idle >= self.patience else PAUSED

    cdef void strike_out(self, int q) noexcept nogil:
        cdef int k
        for k in range(self.t.row.count):
            if self.t.row.index[k] == q:
                self.t.row.value[k] = 0

    cdef int conclude(self, int outcome) except -1 nogil:
        """Unless updates are trusted, an outcome stands only on values computed afresh."""
        if self.trusts_updates or (self.computed_at == self.t.pivots and not self.t.is_worn):
            return outcome
        self.recompute(1)
        return PAUSED

    cdef int recompute(self, int refinements) except -1 nogil:
        if self.t.is_worn:
            self.t.factorize()
        self.t.solve_dual(refinements)
        self.t.solve_primal(refinements)
        self.survey()
        if not refinements:
            self.computed_at = -1
        return 0

    cdef void survey(self) noexcept nogil:
        cdef int j, p
        self.objective = 0
        for j in range(self.t.n):
            self.objective += self.t.true_cost[j] * self.t.x[j]
            if attraction(self.t, j) > self.tolerance:
                shift_cost(self.t, j)
        for p in range(self.t.m):
            rate_row(self, p)
        self.computed_at = self.t.pivots

    cdef int choose_row(self) noexcept nogil:
        """Leaves its ρ computed, and its weight exact."""
        cdef double estimate, weight
        cdef int k, p = -1
        for _ in range(MOST_TRIES):
            p = self.rows.best(&self.t.own_work)
            if p < 0:
                return p
            self.t.compute_rho(p)
            weight = 0
            for k in range(self.t.rho.count):
                weight += self.t.rho.value[self.t.rho.index[k]] ** 2
            estimate, self.t.weight[p] = self.t.weight[p], max(weight, LEAST_WEIGHT)
            if not weight > MISJUDGED * estimate:
                break
            rate_row(self, p)
        return p

    cdef int pivot(self, int p, Breakpoint entering, int side) except -1 nogil:
        cdef int j = self.t.basic[p], q = entering.variable
        cdef double bound = self.t.lower[j] if side == UP else self.t.upper[j]
        if entering.room > 0:
            step_dual(self.t, p, self.t.d[q] / entering.entry)
            self.flip_bounds()
        else:
            shift_cost(self.t, q)
        self.idle = 0 if entering.room > 1e-3 * self.tolerance else self.idle + 1
        cdef double step = (self.t.x[j] - bound) / self.t.column.value[p]
        self.step_and_reweigh(p, step)
        self.t.x[q] = self.t.x[q] + step
        self.t.x[j] = bound
        self.objective += entering.room * fabs(step)
        self.t.exchange(p, q, self.t.column.value[p], side)
        self.t.has_weights = True
        rate_row(self, p)
        return 0

    cdef void flip_bounds(self) noexcept nogil:
        """Send the variables that the step has passed to their other bounds, in one solve."""
        cdef int j, k
        for k in range(self.test.passed):
            j = self.test.points[k].variable
            move_nonbasic(self.t, j, self.t.upper[j] if self.t.move[j] == UP else self.t.lower[j])
            self.t.move[j] = -self.t.move[j]
            self.objective += self.test.points[k].room * (self.t.upper[j] - self.t.lower[j])
        self.t.follow_moves()
        for k in range(self.t.moved.count):
            rate_row(self, self.t.moved.index[k])
        self.t.own_work += 10 * self.t.moved.count + 30 * self.test.passed
        clear(self.t.moved)

    cdef void step_and_reweigh(self, int p, double step) noexcept nogil:
        """Row i of B⁻¹ loses a_i / a_p times ρ, so its weight needs only τ = B⁻¹ρ."""
        cdef double entry, change, per_pivot = 1 / self.t.column.value[p]
        cdef double last = self.t.weight[p] * per_pivot * per_pivot
        cdef int i, k
        for k in range(self.t.rho.count):
            put(self.t.scratch, self.t.rho.index[k], self.t.rho.value[self.t.rho.index[k]])
        self.t.factors.solve(self.t.scratch, False)
        for k in range(self.t.column.count):
            i = self.t.column.index[k]
            entry = self.t.column.value[i]
            self.t.x[self.t.basic[i]] = self.t.x[self.t.basic[i]] - step * entry
            change = entry * (entry * last - 2 * per_pivot * self.t.scratch.value[i])
            self.t.weight[i] = max(self.t.weight[i] + change, LEAST_WEIGHT)
            rate_row(self, i)
        self.t.weight[p] = max(last, LEAST_WEIGHT)
        clear(self.t.scratch)


cdef inline void shift_cost(Tableau t, int j) noexcept nogil:
    t.cost[j] -= t.d[j]
    t.d[j] = 0


cdef inline void rate_row(DualSimplex method, int p) noexcept nogil:
    cdef double excess = violation(method.t, method.t.basic[p])
    rate(method.rows, p, excess * excess / method.t.weight[p] * (excess > method.tolerance))
