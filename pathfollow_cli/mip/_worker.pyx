"""What one line of search owns: a domain, a relaxation, and what branching has taught it."""

cimport cython
from libc.math cimport INFINITY, fabs, isinf

from ..simplex._lp cimport LinearProgram
from ..simplex._tableau cimport DONE, DUAL_RAY, RAY
from ._domain cimport holds_debug_solution
from ._problem cimport is_discrete
from ._shared cimport REJECTED
from .branching._sets cimport violated_set
from .propagation._conflicts cimport forget_idle_conflicts
from .propagation._propagate cimport propagate
from .propagation._reduced_costs cimport fix_by_reduced_costs
from .propagation._row_prices cimport list_priced_by_rows

from .debugging import DebugSolutionError


@cython.final
cdef class Worker:
    def __init__(self, Shared shared, Domain domain, LinearProgram lp, unsigned long long seed):
        self.problem, self.shared, self.domain = shared.problem, shared, domain
        self.relaxation = Relaxation(self.problem, lp)
        self.pseudocosts = Pseudocosts(self.problem.n)
        self.draws, self.fixed_for, self.is_finished = seed << 40, INFINITY, domain.is_infeasible
        self.analysis = ConflictAnalysis(domain, shared)
        shared.take_bounds(domain)

    def resemble(self, Worker other, unsigned long long number):
        """Take all that another worker knows. This one's program must be a clone of its.

        Workers that pass nodes to each other must have different numbers, above 0.
        """
        cdef int j
        self.relaxation.cuts = other.relaxation.cuts
        self.relaxation.x = other.relaxation.x
        self.pseudocosts.history = other.pseudocosts.history
        self.pseudocosts.overall = other.pseudocosts.overall
        self.shared.pool.copy_used(other.shared.pool, number << 48)
        self.shared.root_point = other.shared.root_point
        self.shared.root_priced = other.shared.root_priced
        self.shared.root_bound = other.shared.root_bound
        self.domain.checks_debug_solution = other.domain.checks_debug_solution
        for j in range(self.problem.n):
            if is_discrete(self.problem, j):
                self.relaxation.lp.set_bounds(j, self.domain.lower[j], self.domain.upper[j])

    @property
    def work(self):
        return work_so_far(self)

    def solve_root(self):
        """Solve the root's relaxation, and make what follows from it hold throughout."""
        cdef int state = PRUNED
        with nogil:
            if self.return_to_root():
                state = self.evaluate_and_fix()
            if state == SOLVED and self.relaxation.bound > -INFINITY:
                list_priced_by_rows(
                    self.relaxation.lp, self.problem.integers, self.shared.root_priced
                )
                self.shared.root_bound, self.fixed_for = self.relaxation.bound, INFINITY
                self.shared.root_point = self.relaxation.x
                if self.is_candidate():
                    self.offer_relaxation("relaxation")
            self.is_finished = state == PRUNED
            if not self.is_finished:
                commit(self)
        return State(state)

    cdef int evaluate(self, Py_ssize_t most_pivots) except -1 nogil:
        """Propagate, and solve the relaxation. Only a checked ray or a recomputed bound prunes."""
        cdef int outcome
        self.watch_debug_solution()
        if not propagate(self.domain):
            self.analysis.after_propagation()
            return PRUNED
        outcome = self.relaxation.solve(self.domain, self.shared.cutoff, most_pivots)
        if holds_debug_solution(self.domain):
            if self.relaxation.bound > debug_objective(self.problem):
                with gil:
                    raise DebugSolutionError("the bound of a relaxation")
        if outcome == DUAL_RAY or self.relaxation.bound >= self.shared.cutoff:
            self.analysis.after_relaxation(self.relaxation.lp, outcome == DUAL_RAY)
            return PRUNED
        return SOLVED if outcome == DONE else UNBOUNDED if outcome == RAY else STOPPED

    cdef int evaluate_and_fix(self) except -1 nogil:
        """With reduced-cost fixing, and again for as long as that cuts off the optimum."""
        cdef double gap
        cdef int mark, state = self.evaluate(UNLIMITED)
        while state == SOLVED and not isinf(self.shared.cutoff - self.relaxation.bound):
            mark = self.domain.trail.size()
            self.relaxation.list_priced(self.priced)
            gap = self.shared.cutoff - self.relaxation.bound
            fix_by_reduced_costs(self.domain, self.priced, gap)
            if not propagate(self.domain):
                return PRUNED
            if not cuts_off_optimum(self, mark):
                break
            state = self.evaluate(UNLIMITED)
        return state

    cdef bint return_to_root(self) except -1 nogil:
        """With what the root's duals now imply. Returns False if nothing better can exist."""
        if self.is_finished:
            return False
        if self.domain.trail.size() or self.domain.is_infeasible:
            self.domain.undo(0)
        self.watch_debug_solution()
        self.is_finished = True
        if self.shared.cutoff < self.fixed_for and not self.shared.root_point.empty():
            self.fixed_for = self.shared.cutoff
            if self.shared.root_bound >= self.shared.cutoff:
                return False
            fix_by_reduced_costs(
                self.domain, self.shared.root_priced, self.shared.cutoff - self.shared.root_bound
            )
        if not propagate(self.domain):
            return False
        commit(self)
        forget_idle_conflicts(self.domain)
        self.is_finished = False
        return True

    cdef bint is_candidate(self) noexcept nogil:
        """Whether the relaxation's optimum looks like a solution."""
        if self.relaxation.fractional.size():
            return False
        return violated_set(self.problem, self.relaxation.x) < 0

    cdef int offer_relaxation(self, const char* source) except -1 nogil:
        if self.relaxation.bound >= self.shared.cutoff:
            return REJECTED
        return self.shared.offer(self.relaxation.x, source, False)

    cdef void watch_debug_solution(self) noexcept nogil:
        """It may be cut off once a solution as good has been found."""
        if self.domain.checks_debug_solution:
            self.domain.checks_debug_solution = self.shared.cutoff > debug_objective(self.problem)


cdef int commit(Worker worker) except -1 nogil:
    if worker.domain.trail.size():
        worker.domain.commit()
        worker.shared.take_bounds(worker.domain)
    return 0


cdef bint cuts_off_optimum(Worker worker, int mark) noexcept nogil:
    """Whether a change since the trail had this size does, for a discrete column."""
    cdef int j, k
    cdef double x
    for k in range(mark, worker.domain.trail.size()):
        j = worker.domain.trail[k].bound.column
        x = worker.relaxation.x[j]
        if is_discrete(worker.problem, j):
            if x < worker.domain.lower[j] - 1e-6 or x > worker.domain.upper[j] + 1e-6:
                return True
    return False


cdef double debug_objective(Problem problem) noexcept nogil:
    """With an allowance for its errors."""
    cdef double total = 0, size = 1
    cdef int j
    for j in range(problem.n):
        total += problem.cost[j] * problem.debug_solution[j]
        size += fabs(problem.cost[j] * problem.debug_solution[j])
    return total + 1e-7 * size
