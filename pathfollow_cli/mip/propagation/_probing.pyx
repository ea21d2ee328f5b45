"""Trying each binary column at 0 and at 1 (Savelsbergh, ORSA J. Computing 6, 1994).

If one value is infeasible, the column has the other. A bound that both values imply always holds.
A column that each value fixes, and differently, is an affine function of the binary.
"""

from libc.math cimport fabs

from ...runtime._vector cimport vector
from ...runtime._work_counter cimport WorkCounter, count_work, work_counter
from .._domain cimport BY_CHOICE, BY_PROBING, Bound, Domain, fix, is_fixed
from ._propagate cimport propagate

# Each success earns this much more work, in counted nanoseconds.
cdef double REWARD = 2e5
# An affine function is not worth having if its slope lies outside this factor of 1.
cdef double STEEPEST = 1e4


cdef struct Range:
    int column
    double lower, upper

# x[column] = at_0 + (at_1 - at_0) x[binary]
cdef struct Equation:
    int column, binary
    double at_0, at_1


def probe(Domain domain, const int[::1] order, double budget):
    """Tighten the root's bounds. Returns the equations that were found."""
    cdef vector[Equation] equations
    cdef vector[char] is_expressed
    cdef WorkCounter counter = work_counter("probing")
    cdef double before, until = domain.work + budget
    cdef int j, k, found
    is_expressed.assign(domain.problem.n, False)
    with nogil:
        propagate(domain)
        for k in range(order.shape[0]):
            j, before = order[k], domain.work
            if domain.is_infeasible or domain.work > until:
                break
            if domain.upper[j] - domain.lower[j] == 1 and not is_expressed[j]:
                found = domain.trail.size() + equations.size()
                probe_column(domain, j, equations, is_expressed)
                until += REWARD * (domain.trail.size() + equations.size() > found)
                count_work(&counter, domain.work - before)
        if not domain.is_infeasible:
            domain.commit()
    return [equations[k] for k in range(equations.size())]


cdef int probe_column(
    Domain domain, int j, vector[Equation]& equations, vector[char]& is_expressed
) except -1 nogil:
    cdef vector[Range] ranges
    cdef Range r
    cdef double low = domain.lower[j], slope
    cdef int k, mark = domain.trail.size()
    if not is_possible(domain, j, low, mark):
        return 0
    for k in range(mark + 1, domain.trail.size()):
        r.column = domain.trail[k].bound.column
        ranges.push_back(Range(r.column, domain.lower[r.column], domain.upper[r.column]))
    domain.undo(mark)
    if not is_possible(domain, j, low + 1, mark):
        return 0
    for k in range(ranges.size()):
        r = ranges[k]
        slope = domain.lower[r.column] - r.lower
        if r.lower == r.upper and is_fixed(domain, r.column) and not is_expressed[r.column]:
            if 1 / STEEPEST < fabs(slope) < STEEPEST and low == 0:
                equations.push_back(Equation(r.column, j, r.lower, r.lower + slope))
                is_expressed[r.column] = True
        ranges[k].lower = min(r.lower, domain.lower[r.column])
        ranges[k].upper = max(r.upper, domain.upper[r.column])
    domain.undo(mark)
    for k in range(ranges.size()):
        domain.tighten(Bound(ranges[k].column, False, ranges[k].lower), BY_PROBING)
        domain.tighten(Bound(ranges[k].column, True, ranges[k].upper), BY_PROBING)
    propagate(domain)
    return 0


cdef bint is_possible(Domain domain, int j, double value, int mark) except -1 nogil:
    """If so, the domain is left with that value. If not, the column is fixed at the other."""
    cdef double other = domain.lower[j] + domain.upper[j] - value
    fix(domain, j, value, BY_CHOICE)
    if propagate(domain):
        return True
    domain.undo(mark)
    fix(domain, j, other, BY_PROBING)
    propagate(domain)
    return False
