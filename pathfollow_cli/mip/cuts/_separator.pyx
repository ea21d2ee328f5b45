"""What a separator is, and the one way by which its cuts reach the pool.

A cut is valid only as far as its arithmetic. So tiny entries are moved to the bounds, a cut whose
entries differ too much is dropped, and the side is relaxed by more than the rounding of its terms.
"""

from libc.math cimport copysign, fabs, isinf, sqrt

from ...linalg.sparse._scaling cimport nearest_power
from .._problem cimport Problem
from .._shared cimport Shared

from ..debugging import DebugSolutionError

# An entry below the first share of the largest must go. Below the second it is rounding error.
cdef double LEAST_SHARE = 1e-6, NOISE = 1e-13
cdef double RELAXATION = 1e-12, LEAST_EFFICACY = 1e-4
# Beside entries of at most 1, a larger side leaves no digits for the violation.
cdef double LARGEST_SIDE = 1e8
# A cut may have this many entries, and this share of the columns besides.
cdef double FEW_ENTRIES = 200, COLUMN_SHARE = 0.2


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
    if not remove_small_entries(worker.shared, cut):
        return False
    tighten_coefficients(worker.shared, cut)
    for p in range(cut.index.size()):
        largest = max(largest, fabs(cut.value[p]))
    largest = nearest_power(largest or 1)
    for p in range(cut.index.size()):
        cut.value[p] /= largest
        term = cut.value[p] * worker.relaxation.x[cut.index[p]]
        activity, size, squares = activity + term, size + fabs(term), squares + cut.value[p] ** 2
    cut.upper, cut.norm = cut.upper / largest + RELAXATION * size, sqrt(squares)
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
    """And those of fixed columns. Returns False if one of them has no bound to go to."""
    cdef double a, bound, largest = 0
    cdef int j, p, kept = 0
    for p in range(cut.index.size()):
        if shared.lower[cut.index[p]] != shared.upper[cut.index[p]]:
            largest = max(largest, fabs(cut.value[p]))
    for p in range(cut.index.size()):
        j, a = cut.index[p], cut.value[p]
        bound = shared.lower[j] if a > 0 else shared.upper[j]
        if fabs(a) > LEAST_SHARE * largest and shared.lower[j] != shared.upper[j]:
            cut.index[kept], cut.value[kept] = j, a
            kept += 1
        elif not isinf(bound):
            cut.upper -= a * bound
        elif fabs(a) > NOISE * largest:
            return False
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
        excess, size = excess + term, size + fabs(term)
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
    return violation > 1e-6 + 1e-9 * size
