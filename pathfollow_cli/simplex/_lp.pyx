"""A linear program that is kept between solves, with its basis, factors and weights.

Every use of the simplex method goes through this object. Its `cdef` methods need no GIL, and are
for a search; they take the model's units, and minimise. Python steers a solve through `begin`,
`start` and `run` instead, so that the limits can act and each ray goes to the checker.
"""

cimport cython
from libc.math cimport INFINITY

from ..linalg.sparse._scaled_matrix cimport ScaledMatrix
from ..runtime._atomic cimport load
from ..runtime._scratch cimport doubles
from ..runtime._work_counter cimport count_work, work_counter
from ._bound cimport dual_bound, proves_infeasibility
from ._phases cimport BETWEEN, FIRST, PRIMAL
from ._reshaping cimport append_row, copy_state, finish_rows, rearrange
from ._tableau cimport CUT_OFF, DUAL_RAY, PAUSED, STALLED, work_of

import numpy as np

# The tolerance of a search, and of a run from afar, in the scaled model.
cdef double TOLERANCE = 1e-7


@cython.final
cdef class LinearProgram:
    """It is empty until `take_matrix` and `_units.take_data`, or `copy`.

    A row keeps its `row_id` when others are deleted. A solve ends once the tableau's work passes
    `last_work`, or another thread sets the integer that `stop` points to.
    """

    def __init__(self):
        A = ScaledMatrix()
        self.tableau, self.saved = Tableau(A), Tableau(A)
        self.last_work = INFINITY
        self.phases, self.counter = Phases(self.tableau), work_counter("pivoting")

    cdef void set_bounds(self, int j, double lower, double upper) noexcept nogil:
        """Of a column, or of row j - n. They must not cross."""
        self.tableau.lower[j] = self.tableau.true_lower[j] = lower / self.tableau.A.unit[j]
        self.tableau.upper[j] = self.tableau.true_upper[j] = upper / self.tableau.A.unit[j]
        self.tableau.place(j)

    cdef int add_row(self, Line row, double lower, double upper) except -1 nogil:
        """All the rows that are added between two solves cost one pass over the matrix."""
        append_row(self.tableau, row, lower, upper)
        self.row_id.push_back(self.next_row_id)
        self.next_row_id += 1
        return 0

    cdef int delete_rows(self, const char* is_deleted) except -1 nogil:
        """The basis stays optimal if their logicals were basic."""
        cdef vector[int] sources
        cdef int j, n = self.tableau.A.n
        for j in range(self.tableau.n):
            if j < n or not is_deleted[j - n]:
                sources.push_back(j)
        self.tableau.A.keep_rows(is_deleted)
        self.tableau.A.update_columns()
        self.tableau.is_reshaped = False
        self.renumber_rows(sources, n)
        return rearrange(self.tableau, sources, True)

    cdef int solve(self, double cutoff, Py_ssize_t most_pivots) except -1 nogil:
        """Whatever the outcome, no feasible point has an objective below `bound` afterwards.

            DONE       the basis is optimal
            CUT_OFF    the bound has reached the cutoff
            DUAL_RAY   there is no feasible point, by a ray that has been checked
            RAY        the objective seems to be unbounded
            PAUSED     the pivots or the work were used up, or another thread asked for a stop
            STALLED    rounding defeated the method
        """
        cdef Py_ssize_t last_pivot = self.tableau.pivots + most_pivots
        cdef int outcome = PAUSED
        cdef double work
        self.phases.begin(True)
        self.phases.cutoff, self.phases.flips_bounds = cutoff / self.cost_unit, True
        if self.has_basis:
            self.phases.start(TOLERANCE)
        else:
            self.phases.start_from_logicals(TOLERANCE)
        self.has_basis = True
        while outcome == PAUSED:
            if self.phases.phase != BETWEEN:
                if self.tableau.pivots >= last_pivot or (self.stop != NULL and load(self.stop)):
                    break
                if work_of(self.tableau) > self.last_work:
                    break
            work = work_of(self.tableau)
            outcome = self.phases.step()
            count_work(&self.counter, work_of(self.tableau) - work)
            if outcome == DUAL_RAY:
                if proves_infeasibility(self.tableau, self.ray_sign()):
                    self.bound = INFINITY
                    return outcome
                outcome = PAUSED if self.phases.reject_ray() else STALLED
            elif outcome == CUT_OFF:
                self.recompute_bound()
                if self.bound >= cutoff:
                    return outcome
                self.phases.cutoff, outcome = INFINITY, PAUSED
        self.recompute_bound()
        return outcome

    cdef int recompute_bound(self) except -1 nogil:
        """The method's own objective is that of shifted or perturbed costs, and proves nothing."""
        if self.phases.phase != BETWEEN:
            self.phases.restore()
        self.phases.refresh()
        self.bound = self.cost_unit * dual_bound(self.tableau, TOLERANCE)
        return 0

    cdef int save(self) except -1 nogil:
        """Remember the bounds, basis, factors and weights, as strong branching needs."""
        finish_rows(self.tableau)
        self.phases.restore()
        return copy_state(self.saved, self.tableau)

    cdef int restore(self) except -1 nogil:
        """The rows must be those that there were at `save`."""
        self.phases.phase = BETWEEN
        return copy_state(self.tableau, self.saved)

    cdef int copy(self, LinearProgram other) except -1 nogil:
        """Become a clone of another, which is only read."""
        self.tableau.A.copy(other.tableau.A)
        copy_state(self.tableau, other.tableau)
        self.tableau.is_reshaped, self.phases.phase = other.tableau.is_reshaped, other.phases.phase
        self.row_id = other.row_id
        self.has_basis = other.has_basis
        self.cost_unit, self.sign, self.next_row_id = other.cost_unit, other.sign, other.next_row_id
        return 0

    cdef int inverse_row(self, int position, SparseRow* row) except -1 nogil:
        """After a solve: weights on the rows of [A  -I], whose sum has 1 for the variable at this
        position of the basis, and 0 for the other basic variables.
        """
        self.tableau.compute_rho(position)
        return self.unscale_rho(self.tableau.A.unit[self.tableau.basic[position]], row)

    cdef int dual_ray(self, SparseRow* ray) except -1 nogil:
        """After DUAL_RAY: row multipliers, with the signs of a `Farkas` certificate."""
        return self.unscale_rho(self.ray_sign(), ray)

    cdef int unscale_rho(self, double factor, SparseRow* row) except -1 nogil:
        cdef int i, k, n = self.tableau.A.n
        row.index.clear()
        row.value.clear()
        for k in range(self.tableau.rho.count):
            i = self.tableau.rho.index[k]
            row.index.push_back(i)
            row.value.push_back(factor * self.tableau.rho.value[i] / self.tableau.A.unit[n + i])
        return 0

    cdef double ray_sign(self) noexcept nogil:
        cdef int j = self.tableau.basic[self.phases.dual.leaving]
        return -1 if self.tableau.x[j] < self.tableau.lower[j] else 1

    cdef int renumber_rows(self, vector[int]& sources, int old_columns) except -1 nogil:
        cdef vector[int64_t] ids
        cdef int j
        for j in range(self.tableau.A.n, sources.size()):
            if sources[j] >= 0:
                ids.push_back(self.row_id[sources[j] - old_columns])
            else:
                ids.push_back(self.next_row_id)
                self.next_row_id += 1
        self.row_id.swap(ids)
        return 0

    # For Python.

    def clone(self):
        cdef LinearProgram twin = LinearProgram()
        twin.copy(self)
        return twin

    def take_matrix(self, A, const int[::1] sources, units=None):
        """Variable j of the new matrix is the old sources[j], or new if that is -1.

        With no `units`, the old variables keep their units, and must have kept their entries.
        """
        cdef Tableau t = self.tableau
        cdef vector[int] old
        cdef vector[double] old_unit
        cdef int j, old_columns = t.A.n
        cdef double[::1] kept = doubles(sources.shape[0])
        old_unit = t.A.unit
        for j in range(sources.shape[0]):
            old.push_back(sources[j])
            kept[j] = old_unit[sources[j]] if sources[j] >= 0 else 0
        t.A.load(A, kept if units is None else units)
        t.is_reshaped = False
        self.renumber_rows(old, old_columns)
        rearrange(t, old, units is None)
        for j in range(t.n):
            t.x[j] *= kept[j] / t.A.unit[j]

    def begin(self, bint is_warm):
        """A warm solve rests on updated factors and values, until `distrust_updates`."""
        self.has_basis = True
        self.phases.flips_bounds &= is_warm
        self.phases.begin(is_warm)
        self.phases.restore()

    def distrust_updates(self):
        self.phases.trusts_updates = self.phases.flips_bounds = False

    def start(self, tolerance=None):
        """From the present basis or, with no tolerance, from the logicals and to a coarse one."""
        if tolerance is None:
            self.phases.start_from_logicals(TOLERANCE)
        else:
            self.phases.start(tolerance)

    def run(self, double until):
        """Until an outcome, or until the work reaches this figure."""
        cdef int outcome = PAUSED
        with nogil:
            while outcome == PAUSED and work_of(self.tableau) < until:
                outcome = self.phases.step()
        return outcome

    def reject_ray(self):
        return self.phases.reject_ray()

    def infeasibility(self):
        """The worst, of a value or of a reduced cost, in the scaled model."""
        cdef double primal, dual
        primal, dual = self.tableau.infeasibilities()
        return max(primal, dual)

    @property
    def stage(self):
        if self.phases.phase == PRIMAL:
            return "primal simplex"
        return "dual simplex" + ", first phase" * (self.phases.phase == FIRST)

    @property
    def is_ill_conditioned(self):
        return self.phases.is_ill_conditioned

    @property
    def blocked(self):
        """After DUAL_RAY: the basic variable that cannot meet its bound."""
        return self.tableau.basic[self.phases.dual.leaving]


def old_variables(const double[::1] columns, const double[::1] rows, int old_columns):
    """The `sources` of `take_matrix`, from those of the columns and rows; and how many are old."""
    cdef Py_ssize_t k, kept = 0, n = columns.shape[0]
    result = np.empty(n + rows.shape[0], np.int32)
    cdef int[::1] sources = result
    for k in range(sources.shape[0]):
        sources[k] = <int> (columns[k] if k < n else rows[k - n])
        kept += sources[k] >= 0
        sources[k] += old_columns if k >= n and sources[k] >= 0 else 0
    return result, kept
