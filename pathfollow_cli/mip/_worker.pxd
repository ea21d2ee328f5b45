cimport cython

from ..runtime._vector cimport vector
from ..simplex._tableau cimport uniform, work_of
from ._analysis cimport ConflictAnalysis
from ._domain cimport Domain
from ._problem cimport Problem
from ._relaxation cimport Relaxation
from ._shared cimport Shared
from .branching._pseudocosts cimport Pseudocosts
from .propagation._reduced_costs cimport Priced


cdef enum:
    UNLIMITED = 2_000_000_000  # pivots

# What is known of a node once its relaxation has been solved.
cpdef enum State:
    PRUNED  # it holds no solution that is better than the best
    SOLVED
    STOPPED  # by the pivot limit, or by rounding; the relaxation's bound still holds
    UNBOUNDED


@cython.final
cdef class Worker:
    cdef readonly Problem problem
    cdef readonly Shared shared
    cdef readonly Domain domain
    cdef readonly Relaxation relaxation
    cdef readonly Pseudocosts pseudocosts
    cdef ConflictAnalysis analysis
    cdef vector[Priced] priced
    cdef unsigned long long draws
    cdef double other_work
    cdef double fixed_for  # the cutoff at which the root's duals were last used
    cdef bint is_finished

    cdef int evaluate(self, Py_ssize_t most_pivots) except -1 nogil
    cdef int evaluate_and_fix(self) except -1 nogil
    cdef bint return_to_root(self) except -1 nogil
    cdef bint is_candidate(self) noexcept nogil
    cdef int offer_relaxation(self, const char* source) except -1 nogil
    cdef void watch_debug_solution(self) noexcept nogil


cdef inline double work_so_far(Worker worker) noexcept nogil:
    """In counted nanoseconds."""
    return work_of(worker.relaxation.lp.tableau) + worker.domain.work + worker.other_work


cdef inline double draw(Worker worker) noexcept nogil:
    """A random number from 0 to 1."""
    worker.draws += 1
    return uniform(worker.draws)


cdef inline void limit_pivoting(Worker worker, double budget) noexcept nogil:
    """From now on, the relaxation's solves stop once they have had this much work in all."""
    worker.relaxation.lp.last_work = work_of(worker.relaxation.lp.tableau) + budget
