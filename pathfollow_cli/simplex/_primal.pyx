"""The primal simplex method, with Harris's Devex estimates of the steepest edge.

Each pivot takes the reduced cost that is largest beside the length of its edge, and moves that
variable until one meets a bound. A value outside its bounds is mended by shifting the bound, and
one that leaves the basis just outside stays there. The caller must undo both.
"""

cimport cython
from libc.math cimport INFINITY

import numpy as np

from ._ranking cimport Ranking, rate
from ._ratios cimport Block, primal_block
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
    step_primal,
    work_of,
)

# The weights start afresh once several have proved to be this many times too large.
cdef double MISJUDGED = 9
cdef int MOST_MISJUDGED = 3
# The least pivot is this many times larger once the factors have been updated.
cdef double AFTER_UPDATES = 100
# This many pivots in a row that leave the objective as it was are a stall.
cdef int PATIENCE = 50
# An update can put an error of this size in a reduced cost.
cdef double UPDATE_ERROR = 1e-14


@cython.final
cdef class PrimalSimplex:
    """weight[j] estimates the squared length of x_j's edge, over the variables in `reference`.
    `entering` is the variable that was chosen last.

    x_j may enter if it gains more than least_gain[j]. A tolerance finer than the updates holds only
    for those that gained when the reduced costs were last computed: the others would be noise.
    """

    cdef Tableau t
    cdef Ranking columns
    cdef double[::1] weight, reference, least_gain
    cdef Py_ssize_t steps, computed_at
    cdef int idle, misjudged
    cdef public double primal_tolerance, dual_tolerance, least_pivot
    cdef readonly int entering

    def __init__(self, Tableau t):
        self.t, self.columns = t, Ranking(t.n)
        self.weight, self.reference, self.least_gain = np.zeros((3, t.n))

    def begin(self):
        """Call after any change to the tableau, whose x and d must be current."""
        self.idle = 0
        self.reset_weights()
        self.survey()

    def run(self, double until):
        """Pivot until the work reaches `until`. UNBLOCKED means that the column is a ray."""
        cdef int outcome = PAUSED
        with nogil:
            while outcome == PAUSED and work_of(self.t) < until:
                outcome = self.iterate()
        return outcome

    cdef int iterate(self) except -1 nogil:
        if self.t.is_worn:
            self.recompute(0)
        cdef int q = self.columns.best(&self.t.own_work)
        if q < 0:
            return self.conclude(DONE)
        cdef double direction = 1 if self.t.d[q] < 0 else -1
        cdef double bound = self.t.upper[q] if direction > 0 else self.t.lower[q]
        cdef double least = self.least_pivot * (AFTER_UPDATES if self.t.factors.updates else 1)
        self.entering = q
        self.t.compute_column(q)
        cdef Block block = primal_block(
            self.t, direction, direction * (bound - self.t.x[q]), self.primal_tolerance, least
        )
        if block.step == INFINITY:
            self.t.is_worn = self.t.factors.updates > 0
            return self.conclude(UNBLOCKED)
        if block.position >= 0:
            return self.pivot(q, direction, block)
        step_primal(self.t, q, direction * block.step)
        self.t.x[q], self.t.move[q] = bound, DOWN if direction > 0 else UP
        self.rate_column(q)
        self.steps += 1
        return PAUSED

    cdef int pivot(self, int q, double direction, Block block) except -1 nogil:
        cdef int k, p = block.position, j = self.t.basic[p]
        cdef double entry = self.t.column.value[p], by_row = 0
        self.t.compute_rho(p)
        for k in range(self.t.start[q], self.t.start[q + 1]):
            by_row += self.t.value[k] * self.t.rho.value[self.t.index[k]]
        if self.t.is_unreliable(entry, by_row):
            return PAUSED
        self.t.compute_row()
        step_primal(self.t, q, direction * block.step)
        step_dual(self.t, p, self.t.d[q] / entry)
        self.reweigh(p, q)
        self.t.exchange(p, q, entry, block.side)
        self.rate_column(q)
        self.rate_column(j)
        if self.misjudged > MOST_MISJUDGED:
            self.reset_weights()
        self.steps += 1
        self.idle = 0 if block.step > 1e-3 * self.primal_tolerance else self.idle + 1
        return STALLING if self.idle >= PATIENCE else PAUSED

    cdef int conclude(self, int outcome) except -1 nogil:
        """An outcome stands only on values that were computed afresh."""
        if self.computed_at == self.steps and not self.t.is_worn:
            return outcome
        self.recompute(1)
        return PAUSED

    cdef int recompute(self, int refinements) except -1 nogil:
        if self.t.is_worn:
            self.t.factorize()
        self.t.solve_dual(1)  # Errors in y would pass for reduced costs to be chased.
        self.t.solve_primal(refinements)
        self.survey()
        if not refinements:
            self.computed_at = -1
        return 0

    cdef void survey(self) noexcept nogil:
        cdef int j, p
        for p in range(self.t.m):
            j = self.t.basic[p]
            if self.t.x[j] < self.t.lower[j] - self.primal_tolerance:
                self.t.lower[j] = self.t.x[j] - self.primal_tolerance
            if self.t.x[j] > self.t.upper[j] + self.primal_tolerance:
                self.t.upper[j] = self.t.x[j] + self.primal_tolerance
        for j in range(self.t.n):
            self.least_gain[j] = self.dual_tolerance
            if attraction(self.t, j) <= self.dual_tolerance < UPDATE_ERROR:
                self.least_gain[j] = UPDATE_ERROR
            self.rate_column(j)
        self.computed_at = self.steps

    cdef inline void rate_column(self, int j) noexcept nogil:
        cdef double gain = attraction(self.t, j)
        rate(self.columns, j, gain * gain / self.weight[j] * (gain > self.least_gain[j]))

    cdef void reset_weights(self) noexcept nogil:
        cdef int j
        self.misjudged = 0
        for j in range(self.t.n):
            self.weight[j], self.reference[j] = 1, self.t.position[j] < 0
            self.rate_column(j)
        self.t.own_work += 5.0 * self.t.n

    cdef void reweigh(self, int p, int q) noexcept nogil:
        """Edge j gains row_j / row_q times edge q. Its weight becomes the larger of the two."""
        cdef double weight = self.reference[q]
        cdef int i, j, k
        for k in range(self.t.column.count):
            i = self.t.column.index[k]
            weight += self.reference[self.t.basic[i]] * self.t.column.value[i] ** 2
        self.misjudged += self.weight[q] > MISJUDGED * max(weight, 1.0)
        weight = max(weight, 1.0) / self.t.column.value[p] ** 2
        for k in range(self.t.row.count):
            j = self.t.row.index[k]
            self.weight[j] = max(self.weight[j], weight * self.t.row.value[k] ** 2)
            self.rate_column(j)
        self.weight[self.t.basic[p]] = max(weight, 1.0)
