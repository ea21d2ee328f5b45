"""Reliability branching (Achterberg, Koch and Martin, Oper. Res. Lett. 33, 2005).

Pseudocosts rank the fractional columns. Where they rest on too few branchings, *strong branching*
measures the gains instead, by some pivots on each child.
"""

cimport cython
from libc.math cimport INFINITY, floor, isinf
from libcpp.algorithm cimport sort

from .._domain cimport BY_CHOICE
from .._relaxation cimport fraction
from .._worker cimport PRUNED, SOLVED, draw, work_so_far
from ._pseudocosts cimport history_of, unit_gain
from ._split cimport set_child

# Pseudocosts are reliable after this many branchings in each direction.
cdef int RELIABLE = 4
# Strong branching ends after this many columns in a row that are no better, or these deductions.
cdef int LOOKAHEAD = 8, MOST_DEDUCED = 5
cdef int MOST_PIVOTS = 40


cdef bint is_better(const Option& a, const Option& b) noexcept nogil:
    return a.score > b.score or (a.score == b.score and a.column < b.column)


@cython.final
cdef class Reliability:
    cdef int choose(self, Worker worker, double budget, Split* split) except -1 nogil:
        """Fill in the split, unless some children are pruned. `deduced` then holds their opposites.

        Strong branching goes on only while its `work` in all is within the budget.
        """
        cdef int k, best = -1, idle = 0, start = -1
        cdef double before = work_so_far(worker)
        cdef Option* option
        self.rank(worker)
        self.deduced.clear()
        for k in range(self.options.size()):
            option = &self.options[k]
            if not is_reliable(worker, option.column) and self.options.size() > 1:
                if self.work + work_so_far(worker) - before > budget and best >= 0:
                    break
                if self.work <= budget:
                    if start < 0:
                        start = worker.relaxation.save(worker.domain)
                    self.try_both(worker, option, MOST_PIVOTS)
            if best < 0 or option.score > self.options[best].score:
                best, idle = k, 0
            else:
                idle += 1
            if idle >= LOOKAHEAD or self.deduced.size() >= MOST_DEDUCED:
                break
            if isinf(option.down) and isinf(option.up):
                break
        self.work += work_so_far(worker) - before
        return describe(worker, &self.options[best], split)

    cdef int rank(self, Worker worker) except -1 nogil:
        cdef double x, score, bound = max(worker.relaxation.bound, -1e300)
        cdef int j, k
        self.options.clear()
        for k in range(worker.relaxation.fractional.size()):
            j = worker.relaxation.fractional[k]
            x = worker.relaxation.x[j]
            score = worker.pseudocosts.score(
                j,
                unit_gain(worker.pseudocosts, j, False) * fraction(x),
                unit_gain(worker.pseudocosts, j, True) * (1 - fraction(x)),
            )
            self.options.push_back(Option(j, x, score * (1 + 1e-6 * draw(worker)), bound, bound))
        sort(self.options.data(), self.options.data() + self.options.size(), &is_better)
        worker.other_work += 100 * self.options.size()
        return 0

    cdef int try_both(self, Worker worker, Option* option, int most_pivots) except -1 nogil:
        cdef int j = option.column
        cdef double bound = option.down, below = floor(option.value)
        option.down = try_child(worker, Bound(j, True, below), option.value, bound, most_pivots)
        option.up = try_child(worker, Bound(j, False, below + 1), option.value, bound, most_pivots)
        if isinf(option.down):
            self.deduced.push_back(Bound(j, False, below + 1))
        if isinf(option.up):
            self.deduced.push_back(Bound(j, True, below))
        option.score = 0
        if not (isinf(option.down) or isinf(option.up)):
            option.score = worker.pseudocosts.score(j, option.down - bound, option.up - bound)
        return 0


cdef inline bint is_reliable(Worker worker, int j) noexcept nogil:
    cdef int down = history_of(worker.pseudocosts, j, False).tried
    return min(down, history_of(worker.pseudocosts, j, True).tried) >= RELIABLE


cdef double try_child(
    Worker worker, Bound bound, double value, double parent, int most_pivots
) except? -1 nogil:
    """Its bound, which is infinite if it is pruned."""
    cdef int state, mark = worker.domain.trail.size()
    cdef double distance = value - bound.value if bound.is_upper else bound.value - value
    worker.domain.tighten(bound, BY_CHOICE)
    state = worker.evaluate(most_pivots)
    cdef double child = INFINITY if state == PRUNED else max(worker.relaxation.bound, parent)
    if state == SOLVED and worker.is_candidate():
        worker.offer_relaxation("strong branching")
    worker.pseudocosts.observe(
        bound.column,
        not bound.is_upper,
        (child - parent) / distance if parent > -1e300 or state == PRUNED else 0,
        worker.domain.trail.size() - mark,
    )
    worker.domain.undo(mark)
    worker.relaxation.restore(worker.domain)
    return child


cdef int describe(Worker worker, Option* option, Split* split) except -1 nogil:
    """Go first in the direction in which the column has moved since the root (Martin, 1999)."""
    cdef int j = option.column
    cdef double below = floor(option.value), f = option.value - below, drift = 0
    if not worker.shared.root_point.empty():
        drift = option.value - worker.shared.root_point[j]
    cdef bint is_up_first = drift > -0.4
    set_child(&split.second if is_up_first else &split.first, Bound(j, True, below), option.down, f)
    return set_child(
        &split.first if is_up_first else &split.second, Bound(j, False, below + 1), option.up, 1 - f
    )
