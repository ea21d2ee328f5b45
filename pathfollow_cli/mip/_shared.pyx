"""What holds throughout a search: the best solution, the root's bounds and duals, and the cuts."""

cimport cython
from libc.math cimport INFINITY

from ._problem cimport as_array, take_vector

# A solution must be better than the best by this much, or by this share of it.
cdef double LEAST_GAIN = 5e-7, LEAST_SHARE = 1e-11


@cython.final
cdef class Shared:
    """Objectives here are without the constant.

    A node whose bound reaches `cutoff` holds nothing better than `best`. One that reaches only
    `good_enough` may, but by less than the gap that was asked for.
    """

    def __init__(self, Domain root, check):
        """`check(x, source, is_optimal, is_only)` gives a `Verdict`, and may call `improve`."""
        self.problem, self.check, self.pool = root.problem, check, CutPool(root.problem)
        self.best = self.cutoff = self.good_enough = INFINITY
        self.lower = root.lower
        self.upper = root.upper

    def improve(self, double best, double good_enough, x=None):
        """The solution may be another problem's, and its objective no multiple of the step."""
        cdef double step = self.problem.objective_step, tolerance = step_tolerance(step, best)
        self.best, self.cutoff = best, best - max(LEAST_GAIN, LEAST_SHARE * fabs(best))
        if step:
            self.cutoff = min(self.cutoff, step * (ceil((best - tolerance) / step) - 1) + tolerance)
        self.good_enough = good_enough
        if x is not None:
            take_vector(self.incumbent, x)

    @property
    def bounds(self):
        return as_array(self.lower), as_array(self.upper)

    @property
    def solution(self):
        return as_array(self.incumbent) if self.incumbent.size() else None

    @property
    def has_solution(self):
        return not self.incumbent.empty()

    def rounded_up(self, double bound):
        return rounded_up(self, bound)

    cdef int take_bounds(self, Domain root) except -1 nogil:
        self.lower = root.lower
        self.upper = root.upper
        return 0

    cdef int offer(self, vector[double]& x, const char* source, bint is_only) except -1 nogil:
        """An optimum of a relaxation, or the only point that the discrete columns have left."""
        with gil:
            return self.check(as_array(x), source.decode("ascii"), not is_only, is_only)
