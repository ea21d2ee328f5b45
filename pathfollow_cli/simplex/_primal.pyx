"""The primal simplex method, with Harris's Devex estimates of the steepest edge.

Each pivot takes the reduced cost that is largest beside the length of its edge, and moves that
variable until one meets a bound. A value outside its bounds is mended by shifting the bound, and
one that leaves the basis just outside stays there. The caller must undo both.
"""

cimport cython
from libc.math cimport INFINITY

from ..linalg.sparse._scaled_matrix cimport column_of
from ._ranking cimport rate
from ._ratios cimport primal_block
from ._tableau cimport (
    DEGENERATE,
    DONE,
    DOWN,
    PAUSED,
    RAY,
    UP,
    attraction,
    dot,
    step_dual,
    step_primal,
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

    def __init__(self, Tableau t):
        self.t, self.columns = t, Ranking()

    cdef int begin(self) except -1 nogil:
        """Call after any change to the tableau, whose x and d must be current."""
        self.columns.reset(self.t.n)
        self.weight.resize(self.t.n)
        self.reference.resize(self.t.n)
        self.least_gain.resize(self.t.n)
        self.idle = 0
        self.reset_weights()
        self.survey()
        return 0

    cdef int iterate(self) except -1 nogil:
        """At most one pivot. With RAY, the column is the ray."""
        if self.t.is_worn:
            self.recompute(0)
        cdef int q = self.columns.best(&self.t.own_work)
        if q < 0:
            return DONE if self.trusts_updates else self.conclude(DONE)
        cdef double direction = 1 if self.t.d[q] < 0 else -1
        cdef double bound = self.t.upper[q] if direction > 0 else self.t.lower[q]
        cdef double least = self.least_pivot * (AFTER_UPDATES if self.t.factors.updates else 1)
        self.entering = q
        self.t.compute_column(q)
        cdef Block block = primal_block(
            self.t, direction, direction * (bound - self.t.x[q]), self.tolerance, least
        )
        if block.step == INFINITY:
            self.t.is_worn = self.t.factors.updates > 0
            return self.conclude(RAY)
        if block.position >= 0:
            return self.pivot(q, direction, block)
        step_primal(self.t, q, direction * block.step)
        self.t.x[q], self.t.move[q] = bound, DOWN if direction > 0 else UP
        rate_column(self, q)
        self.steps += 1
        return PAUSED

    cdef int pivot(self, int q, double direction, Block block) except -1 nogil:
        cdef int p = block.position, j = self.t.basic[p]
        cdef double entry = self.t.column.value[p]
        self.t.compute_rho(p)
        if self.t.is_unreliable(entry, dot(column_of(self.t.A, q), self.t.rho)):
            return PAUSED
        self.t.compute_row()
        step_primal(self.t, q, direction * block.step)
        step_dual(self.t, p, self.t.d[q] / entry)
        self.reweigh(p, q)
        self.t.exchange(p, q, entry, block.side)
        rate_column(self, q)
        rate_column(self, j)
        if self.misjudged > MOST_MISJUDGED:
            self.reset_weights()
        self.steps += 1
        self.idle = 0 if block.step > 1e-3 * self.tolerance else self.idle + 1
        return DEGENERATE if self.idle >= PATIENCE else PAUSED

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
            if self.t.x[j] < self.t.lower[j] - self.tolerance:
                self.t.lower[j] = self.t.x[j] - self.tolerance
            if self.t.x[j] > self.t.upper[j] + self.tolerance:
                self.t.upper[j] = self.t.x[j] + self.tolerance
        for j in range(self.t.n):
            self.least_gain[j] = self.tolerance
            if attraction(self.t, j) <= self.tolerance < UPDATE_ERROR:
                self.least_gain[j] = UPDATE_ERROR
            rate_column(self, j)
        self.computed_at = self.steps

    cdef void reset_weights(self) noexcept nogil:
        cdef int j
        self.misjudged = 0
        for j in range(self.t.n):
            self.weight[j], self.reference[j] = 1, self.t.position[j] < 0
            rate_column(self, j)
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
            rate_column(self, j)
        self.weight[self.t.basic[p]] = max(weight, 1.0)


cdef inline void rate_column(PrimalSimplex method, int j) noexcept nogil:
    cdef double gain = attraction(method.t, j)
    rate(method.columns, j, gain * gain / method.weight[j] * (gain > method.least_gain[j]))
