"""Rounding with propagation: fix the integer columns one by one, near some point.

Each takes the nearest value that the earlier ones have left it.
"""

from libc.math cimport rint

from ...runtime._vector cimport vector
from .._domain cimport BY_CHOICE, Domain, fix, is_fixed
from ..propagation._propagate cimport propagate


def fix_in_order(Domain domain, const double[::1] point, const int[::1] order):
    """If some column can take no value, stop, and take back the last tenth of the others."""
    cdef vector[int] marks
    cdef int k
    with nogil:
        for k in range(order.shape[0] if propagate(domain) else 0):
            if not is_fixed(domain, order[k]):
                marks.push_back(domain.trail.size())
                if not fix_near(domain, order[k], point[order[k]]):
                    domain.undo(marks[9 * (marks.size() - 1) // 10])
                    break


cdef bint fix_near(Domain domain, int j, double target) except -1 nogil:
    """If the nearest value is infeasible, try its neighbour. Returns False if that is too."""
    cdef double value = min(max(rint(target), domain.lower[j]), domain.upper[j])
    cdef int mark = domain.trail.size()
    if is_fixed(domain, j):
        return True
    fix(domain, j, value, BY_CHOICE)
    if propagate(domain):
        return True
    domain.undo(mark)
    if value == domain.lower[j] or (target > value and value < domain.upper[j]):
        fix(domain, j, value + 1, BY_CHOICE)
    else:
        fix(domain, j, value - 1, BY_CHOICE)
    return propagate(domain)
