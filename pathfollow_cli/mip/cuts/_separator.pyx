"""What a separator is, and the one way by which its cuts reach the pool.

A cut is valid only as far as its arithmetic. So tiny entries are moved to the bounds, and the side
is relaxed by more than the rounding of the entries, both before and after those are tightened.
"""

from libc.math cimport copysign, fabs, isinf, sqrt

from ...linalg.sparse._scaling cimport nearest_power
from .._problem cimport Problem
from .._shared cimport Shared

from ..debugging import DebugSolutionError

# No entry stays below this share of the largest.
cdef double LEAST_SHARE = 1e-6
# The side is relaxed by these shares: of each entry as it was found, and of the final terms.
cdef double ROUNDING = 1e-14, RELAXATION = 1e-12
cdef double LEAST_RELAXATION = 1e-10, LEAST_EFFICACY = 1e-4
# Beside entries of at most 1, a larger side leaves no digits for the violation.
cdef double LARGEST_SIDE = 1e8
# A cut may have this many entries, and this share of the columns besides.
cdef double FEW_ENTRIES = 50, COLUMN_SHARE = 0.1


cdef class Separator:
    cdef int separate(self, Worker worker, double until) except -1 nogil:
        """Submit cuts that hold within the root's bounds, for the relaxation's optimum.

        It should stop once the worker's work reaches `until`.
        """
        return 0


cdef bint submit(Worker worker, Cut* cut, const char* name) except -1 nogil:
    """Returns whether it is safe and cuts off the relaxation's optimum. Either way it changes."""
    cdef double largest = 0, activity = 0, size = 0, squares = 0, term
    cdef int p
    worker.other_work += 100 + 15 * cut.index.size()
    for p in range(cut.index.size()):
        cut.upper += ROUNDING * fabs(cut.value[p])
    tighten_coefficients(worker.shared, cut)
    if not remove_small_entries(worker.shared, cut):
        return False
    for p in range(cut.index.size()):
        largest = max(largest, fabs(cut.value[p]))
    largest = nearest_power(largest or 1)
    for p in range(cut.index.size()):
        cut.value[p] /= largest
        term = cut.value[p] * worker.relaxation.x[cut.index[p]]
        activity, size, squares = activity + term, size + fabs(term), squares + cut.value[p] ** 2
    cut.upper = cut.upper / largest + LEAST_RELAXATION + RELAXATION * size
    cut.norm = sqrt(squares)
    if not 0 < cut.index.size() <= FEW_ENTRIES + COLUMN_SHARE * worker.problem.n:
        return False
    if not (activity - cut.upper > LEAST_EFFICACY * cut.norm and size < LARGEST_SIDE):
        return False
    if worker.domain.checks_debug_solution and cuts_off_debug_solution(worker.problem, cut):
        with gil:
            raise DebugSolutionError(f"a {name.decode('ascii')} cut")
    worker.shared.pool.add(cut)
    return True


cdef bint remove_small_entries(Shared shared, Cut* cut) except -1 nogil:
    """And those of fixed columns. An entry that has no bound to go to is enlarged instead, from
    the other bound. Returns False if there is neither.
    """
    cdef double a, bound, other, least = 0
    cdef int j, p, kept = 0
    for p in range(cut.index.size()):
        if shared.lower[cut.index[p]] != shared.upper[cut.index[p]]:
            least = max(least, LEAST_SHARE * fabs(cut.value[p]))
    for p in range(cut.index.size()):
        j, a = cut.index[p], cut.value[p]
        bound = shared.lower[j] if a > 0 else shared.upper[j]
        other = shared.upper[j] if a > 0 else shared.lower[j]
        if fabs(a) <= least or bound == other:
            if not (a and isinf(bound)):
                cut.upper -= a * bound if a else 0
                continue
            if isinf(other):
                return False
            cut.upper += (copysign(least, a) - a) * other
            a = copysign(least, a)
        cut.index[kept], cut.value[kept] = j, a
        kept += 1
    cut.index.resize(kept)
    cut.value.resize(kept)
    return True


cdef void tighten_coefficients(Shared shared, Cut* cut) noexcept nogil:
    """As presolve does for a row."""
    cdef double a, term, excess = -cut.upper, size = fabs(cut.upper)
    cdef int j, p
    for p in range(cut.index.size()):
        j, a = cut.index[p], cut.value[p]
        term = a * (shared.upper[j] if a > 0 else shared.lower[j])
        if a:
            excess, size = excess + term, max(size + fabs(term), 1e-4 * fabs(a))
    for p in range(cut.index.size() if excess > 1e-5 * size else 0):
        j, a = cut.index[p], cut.value[p]
        if shared.problem.is_integer[j] and fabs(a) > 1.001 * excess:
            cut.value[p] = copysign(excess, a)
            cut.upper -= (a - cut.value[p]) * (shared.upper[j] if a > 0 else shared.lower[j])


cdef bint cuts_off_debug_solution(Problem problem, Cut* cut) noexcept nogil:
    cdef double term, violation = -cut.upper, size = 0
    cdef int p
    for p in range(cut.index.size()):
        term = cut.value[p] * problem.debug_solution[cut.index[p]]
        violation, size = violation + term, size + fabs(term)
    return violation > 1e-8 + 1e-9 * size
