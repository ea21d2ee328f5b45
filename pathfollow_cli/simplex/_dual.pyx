"""The dual simplex method, with steepest edges (Forrest and Goldfarb, Math. Prog. 57, 1992).

Each pivot takes the basic variable whose violation is largest beside ‖ρ‖, and moves y along ρ until
a reduced cost reaches 0. A reduced cost of the wrong sign is mended by shifting its cost, which the
caller must undo.
"""

cimport cython
from libc.math cimport fabs

import numpy as np

from ..linalg.lu._storage cimport add, clear, put
from ._ranking cimport Ranking, rate
from ._ratios cimport Breakpoint, DualRatioTest
from ._tableau cimport (
    DONE,
    DOWN,
    PAUSED,
    STALLING,
    UNBLOCKED,
    UP,
    Tableau,
    attraction,
    step_dual,
    violation,
    work_of,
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
# This many pivots in a row that leave the objective as it was are a stall.
cdef int PATIENCE = 200


@cython.final
cdef class DualSimplex:
    """weight[p] estimates ‖B⁻ᵀ e_p‖². `leaving` is the position that was chosen last."""

    cdef Tableau t
    cdef Ranking rows
    cdef DualRatioTest test
    cdef double[::1] weight
    cdef Py_ssize_t weighed_at, computed_at
    cdef int idle
    cdef public double primal_tolerance, dual_tolerance, least_pivot
    cdef public bint trusts_updates  # whether a ray may come from updated factors and values
    cdef readonly int leaving

    def __init__(self, Tableau t, weights=None):
        """Any weights are those of the tableau's first basis."""
        self.t, self.rows, self.test = t, Ranking(t.m), DualRatioTest(t.n)
        self.weight = np.ones(t.m) if weights is None else weights.copy()

    @property
    def weights(self):
        """None if another method has pivoted since."""
        return self.weight.base if self.weighed_at == self.t.pivots else None

    def begin(self):
        """Call after any change to the tableau, whose x and d must be current."""
        if self.weighed_at != self.t.pivots:
            self.weight[:] = 1
        self.idle = 0
        self.survey()

    def run(self, double until):
        """Pivot until the work reaches `until`. UNBLOCKED means that ρ is a dual ray."""
        cdef int outcome = PAUSED
        with nogil:
            while outcome == PAUSED and work_of(self.t) < until:
                outcome = self.iterate()
        self.weighed_at = self.t.pivots
        return outcome

    cdef int iterate(self) except -1 nogil:
        if self.t.is_worn:
            self.recompute(0)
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
            self.test.gather(self.t, -side, self.dual_tolerance, least)
            if not self.test.count:
                if self.trusts_updates:
                    return UNBLOCKED
                self.t.is_worn = self.t.factors.updates > 0
                return self.conclude(UNBLOCKED)
            entering = self.test.choose(self.t, violation(self.t, j))
            self.t.compute_column(entering.variable)
            if self.t.is_unreliable(self.t.column.value[p], entering.entry):
                return PAUSED
            if fabs(self.t.column.value[p] / entering.entry - 1) < NOISE:
                break
            self.strike_out(entering.variable)
        self.pivot(p, entering, side)
        return STALLING if self.idle >= PATIENCE else PAUSED

    cdef void strike_out(self, int q) noexcept nogil:
        cdef int k
        for k in range(self.t.row.count):
            if self.t.row.index[k] == q:
                self.t.row.value[k] = 0

    cdef int conclude(self, int outcome) except -1 nogil:
        """An outcome stands only on values that were computed afresh."""
        if self.computed_at == self.t.pivots and not self.t.is_worn:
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
        for j in range(self.t.n):
            if attraction(self.t, j) > self.dual_tolerance:
                self.t.cost[j] -= self.t.d[j]
                self.t.d[j] = 0
        for p in range(self.t.m):
            self.rate_row(p)
        self.computed_at = self.t.pivots

    cdef inline void rate_row(self, int p) noexcept nogil:
        cdef double excess = violation(self.t, self.t.basic[p])
        rate(self.rows, p, excess * excess / self.weight[p] * (excess > self.primal_tolerance))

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
            estimate, self.weight[p] = self.weight[p], max(weight, LEAST_WEIGHT)
            if not weight > MISJUDGED * estimate:
                break
            self.rate_row(p)
        return p

    cdef int pivot(self, int p, Breakpoint entering, int side) except -1 nogil:
        cdef int j = self.t.basic[p], q = entering.variable
        cdef double bound = self.t.lower[j] if side == UP else self.t.upper[j]
        if entering.room > 0:
            step_dual(self.t, p, self.t.d[q] / entering.entry)
            self.flip_bounds()
        else:
            self.t.cost[q] -= self.t.d[q]
        self.idle = 0 if entering.room > 1e-3 * self.dual_tolerance else self.idle + 1
        cdef double step = (self.t.x[j] - bound) / self.t.column.value[p]
        self.step_and_reweigh(p, step)
        self.t.x[q] += step
        self.t.x[j] = bound
        self.t.exchange(p, q, self.t.column.value[p], side)
        self.rate_row(p)
        return 0

    cdef void flip_bounds(self) noexcept nogil:
        """Send the variables that the step has passed to their other bounds, in one solve."""
        cdef int j, k, p
        cdef double bound
        if not self.test.passed:
            return
        for k in range(self.test.passed):
            j = self.test.points[k].variable
            bound = self.t.upper[j] if self.t.move[j] == UP else self.t.lower[j]
            for p in range(self.t.start[j], self.t.start[j + 1]):
                add(self.t.scratch, self.t.index[p], (bound - self.t.x[j]) * self.t.value[p])
            self.t.x[j], self.t.move[j] = bound, -self.t.move[j]
        self.t.factors.solve(self.t.scratch, False)
        for k in range(self.t.scratch.count):
            p = self.t.scratch.index[k]
            self.t.x[self.t.basic[p]] -= self.t.scratch.value[p]
            self.rate_row(p)
        self.t.own_work += 10 * self.t.scratch.count + 30 * self.test.passed
        clear(self.t.scratch)

    cdef void step_and_reweigh(self, int p, double step) noexcept nogil:
        """Row i of B⁻¹ loses a_i / a_p times ρ, so its weight needs only τ = B⁻¹ρ."""
        cdef double entry, per_pivot = 1 / self.t.column.value[p]
        cdef double last = self.weight[p] * per_pivot * per_pivot
        cdef int i, k
        for k in range(self.t.rho.count):
            put(self.t.scratch, self.t.rho.index[k], self.t.rho.value[self.t.rho.index[k]])
        self.t.factors.solve(self.t.scratch, False)
        for k in range(self.t.column.count):
            i = self.t.column.index[k]
            entry = self.t.column.value[i]
            self.t.x[self.t.basic[i]] -= step * entry
            self.weight[i] += entry * (entry * last - 2 * per_pivot * self.t.scratch.value[i])
            self.weight[i] = max(self.weight[i], LEAST_WEIGHT)
            self.rate_row(i)
        self.weight[p] = max(last, LEAST_WEIGHT)
        clear(self.t.scratch)
