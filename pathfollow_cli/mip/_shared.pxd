cimport cython
from libc.math cimport ceil, fabs, isinf

from ..runtime._vector cimport vector
from ._domain cimport Domain
from ._problem cimport Problem
from .cuts._pool cimport CutPool
from .propagation._reduced_costs cimport Priced


# What came of offering a point.
cpdef enum Verdict:
    REJECTED
    ACCEPTED  # it led to a solution, which may be no better than the best
    REFUTED  # no solution has its discrete values


@cython.final
cdef class Shared:
    cdef Problem problem
    cdef readonly CutPool pool
    cdef object check
    cdef readonly double best, cutoff, good_enough
    cdef vector[double] lower, upper, incumbent, root_point
    cdef vector[Priced] root_priced
    cdef double root_bound

    cdef int take_bounds(self, Domain root) except -1 nogil
    cdef int offer(self, vector[double]& x, const char* source, bint is_only) except -1 nogil


cdef inline double rounded_up(Shared shared, double bound) noexcept nogil:
    """The least objective that a solution can have, given a bound."""
    cdef double step = shared.problem.objective_step
    if not step or isinf(bound):
        return bound
    return max(bound, step * ceil((bound - step_tolerance(step, bound)) / step))


cdef inline double step_tolerance(double step, double objective) noexcept nogil:
    """A bound must pass a multiple of the step by this much to rule it out."""
    return min(0.5 * step, 1e-4 * step + 1e-9 * fabs(objective))
