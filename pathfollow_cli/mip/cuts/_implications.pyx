"""The bounds that follow from each value of a binary column, by propagation at the root.

They are found when the column is first fractional, and serve the clique and implied-bound cuts.
"""

cimport cython
from libc.math cimport fabs

from .._domain cimport BY_CHOICE, side_of
from .._shared cimport Shared
from .._worker cimport work_so_far
from ..propagation._propagate cimport propagate
from ._combination cimport Limit, VariableBound

cdef int MOST_IMPLICATIONS = 2_000_000
# The implications of a literal for this many continuous columns also become variable bounds.
cdef int MOST_VARIABLE_BOUNDS = 20
cdef double STEEPEST = 1e6


@cython.final
cdef class Implications:
    def __init__(self, Combination combination, int n):
        self.combination = combination
        self.of_literal.resize(2 * n)
        self.is_known.assign(n, False)

    cdef int learn(self, Worker worker, double until) except -1 nogil:
        cdef int j, k
        for k in range(worker.relaxation.fractional.size()):
            j = worker.relaxation.fractional[k]
            if is_binary(worker, j) and not self.is_known[j] and work_so_far(worker) < until:
                self.learn_column(worker, j)
        return 0

    cdef int learn_column(self, Worker worker, int j) except -1 nogil:
        if worker.domain.trail.empty() and self.count < MOST_IMPLICATIONS:
            self.is_known[j] = True
            self.learn_literal(worker, j, 0)
            self.learn_literal(worker, j, 1)
        return 0

    cdef int learn_literal(self, Worker worker, int j, int value) except -1 nogil:
        cdef int k, added = 0
        cdef Bound bound
        worker.domain.tighten(Bound(j, not value, value), BY_CHOICE)
        if not propagate(worker.domain):
            worker.analysis.after_propagation()
        for k in range(1, worker.domain.trail.size()):
            bound = worker.domain.trail[k].bound
            if worker.domain.latest[side_of(bound)] != k:
                continue
            self.of_literal[2 * j + value].push_back(bound)
            self.count += 1
            if not worker.problem.is_integer[bound.column] and added < MOST_VARIABLE_BOUNDS:
                added += add_variable_bound(self.combination, worker.shared, j, value, bound)
        return worker.domain.undo(0)


cdef bint add_variable_bound(
    Combination combination, Shared shared, int binary, int value, Bound bound
) except -1 nogil:
    """At its other value, the binary leaves the column its usual bound."""
    cdef int j = bound.column
    cdef double usual = shared.upper[j] if bound.is_upper else shared.lower[j]
    cdef double at_0 = usual if value else bound.value, at_1 = bound.value if value else usual
    if not fabs(at_1 - at_0) < STEEPEST:
        return False
    combination.variable_bounds.push_back(
        VariableBound(j, bound.is_upper, Limit(binary, at_0, at_1 - at_0, 0))
    )
    return True
