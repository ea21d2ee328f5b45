"""Diving: round some fractional columns, propagate, solve the relaxation again, and repeat.

Successive dives take turns among the rules for what to round, and which way (Berthold, *Primal
Heuristics for Mixed Integer Programs*, 2006).
"""

cimport cython
from libc.math cimport INFINITY, floor
from libcpp.algorithm cimport sort

from ...linalg.sparse._scaled_matrix cimport column_of
from .._domain cimport BY_CHOICE, opposite
from .._relaxation cimport fraction
from .._worker cimport PRUNED, SOLVED, UNLIMITED, draw, limit_pivoting, work_so_far
from ..branching._pseudocosts cimport unit_gain
from ..branching._sets cimport split_violated_set, violated_set
from ..branching._split cimport Split
from ..propagation._propagate cimport propagate

cpdef enum:
    FRACTIONAL  # the largest fractions go up
    VECTOR_LENGTH  # whatever raises the objective least for each row that it meets
    GUIDED  # toward the best solution, if there is one, and otherwise by pseudocosts
    COEFFICIENT  # whatever can break the fewest rows
    RULES

# A step rounds this share of the fractional columns at once, until a step fails.
cdef double SHARE = 0.1


cdef bint is_safer(const Step& a, const Step& b) noexcept nogil:
    return a.regret < b.regret


@cython.final
cdef class Diving:
    def __init__(self, int earlier_dives):
        self.dives = earlier_dives

    def run(self, Worker worker, double budget):
        with nogil:
            self.dive(worker, budget)

    cdef int dive(self, Worker worker, double budget) except -1 nogil:
        """From a solved relaxation, which is restored afterwards."""
        cdef int rule = self.dives % RULES, state = SOLVED, mark = worker.domain.trail.size()
        cdef int count
        cdef double until = work_so_far(worker) + budget
        self.dives += 1
        limit_pivoting(worker, budget)
        worker.relaxation.save(worker.domain)
        while state == SOLVED and not worker.is_candidate() and work_so_far(worker) < until:
            count = 1 + <int> (SHARE * worker.relaxation.fractional.size())
            state = self.descend(worker, rule, count)
        if state == SOLVED and worker.is_candidate():
            worker.offer_relaxation("diving")
        limit_pivoting(worker, INFINITY)
        worker.domain.undo(mark)
        return worker.relaxation.restore(worker.domain)

    cdef int descend(self, Worker worker, int rule, int count) except -1 nogil:
        """If several roundings fail together, try the first alone, and then its opposite."""
        cdef int k, before, state, mark = worker.domain.trail.size()
        cdef Bound first
        if worker.relaxation.fractional.empty():
            return descend_on_a_set(worker)
        self.steps.clear()
        for k in range(worker.relaxation.fractional.size()):
            self.steps.push_back(step_for(worker, worker.relaxation.fractional[k], rule))
        sort(self.steps.data(), self.steps.data() + self.steps.size(), &is_safer)
        worker.other_work += 100 * self.steps.size()
        for k in range(count):
            before = worker.domain.trail.size()
            worker.domain.tighten(self.steps[k].bound, BY_CHOICE)
            if not propagate(worker.domain) and k:
                worker.domain.undo(before)
        state, first = worker.evaluate(UNLIMITED), self.steps[0].bound
        if state == PRUNED and count > 1:
            state = retry(worker, mark, first)
        if state == PRUNED:
            state = retry(worker, mark, opposite(first))
        return state


cdef inline int retry(Worker worker, int mark, Bound bound) except -1 nogil:
    worker.domain.undo(mark)
    worker.domain.tighten(bound, BY_CHOICE)
    return worker.evaluate(UNLIMITED)


cdef int descend_on_a_set(Worker worker) except -1 nogil:
    cdef Split split
    cdef int k = violated_set(worker.problem, worker.relaxation.x)
    split_violated_set(worker.problem, k, worker.relaxation.x, &split)
    for k in range(split.first.bounds.size()):
        worker.domain.tighten(split.first.bounds[k], BY_CHOICE)
    return worker.evaluate(UNLIMITED)


cdef Step step_for(Worker worker, int j, int rule) noexcept nogil:
    cdef double x = worker.relaxation.x[j], f = fraction(x), cost = worker.problem.cost[j]
    cdef double down = 2, up = 1 - f  # the regret of each way
    cdef double rows = 1 + column_of(worker.problem.A, j).count
    cdef int down_locks = worker.problem.down_locks[j], up_locks = worker.problem.up_locks[j]
    if rule == VECTOR_LENGTH:
        down = f * (1e-6 - cost) / rows if cost < 0 else INFINITY
        up = (1 - f) * (1e-6 + cost) / rows if cost >= 0 else INFINITY
    elif rule == COEFFICIENT:  # A rounding that can break no row can wait until the end.
        down, up = f + (down_locks or 1e6), 1 - f + (up_locks or 1e6)
    elif rule == GUIDED and not worker.shared.incumbent.empty():
        down, up = (f, 2.0) if worker.shared.incumbent[j] < x else (2.0, 1 - f)
    elif rule == GUIDED:
        down = 1e-6 + f * unit_gain(worker.pseudocosts, j, False)
        up = 1e-6 + (1 - f) * unit_gain(worker.pseudocosts, j, True)
        down, up = down / up, up / down
    if down < up:
        return Step(Bound(j, True, floor(x)), down * (1 + 1e-3 * draw(worker)))
    return Step(Bound(j, False, floor(x) + 1), up * (1 + 1e-3 * draw(worker)))
