"""Branching on a special ordered set (Beale and Tomlin, 1970), whose members need no bounds.

One child has 0 for the members after some point, and the other for those before it.
"""

from libc.math cimport INFINITY, fabs, isinf

from .._domain cimport Bound
from .._problem cimport Set, is_positive
from ._split cimport Child


# The first and the last of some members, and the weighted mean of their places.
cdef struct Span:
    int first, last
    double total, moment


cdef int violated_set(Problem problem, vector[double]& x) noexcept nogil:
    """The one with the most weight outside its largest member; or -1."""
    cdef int k, p, worst = -1
    cdef double largest, most = -1
    cdef Span span
    cdef Set* each
    for k in range(problem.sets.size()):
        each, largest = &problem.sets[k], 0
        span = span_of_values(each, x)
        if span.last - span.first >= each.kind:
            for p in range(span.first, span.last + 1):
                largest = max(largest, fabs(x[each.members[p]]))
            if span.total - largest > most:
                worst, most = k, span.total - largest
    return worst


cdef int split_violated_set(
    Problem problem, int k, vector[double]& x, Split* split
) except -1 nogil:
    return split_span(&problem.sets[k], span_of_values(&problem.sets[k], x), split)


cdef bint split_open_set(Domain domain, Split* split) except -1 nogil:
    """Any set that the bounds do not yet settle, and for choice one with an unbounded member.
    Returns False if there is none.
    """
    cdef int j, k, p
    cdef bint is_endless, is_found = False
    cdef Span span
    cdef Set* each
    for k in range(domain.problem.sets.size()):
        each, span, is_endless = &domain.problem.sets[k], Span(-1, -1, 0, 0), False
        for p in range(each.members.size()):
            j = each.members[p]
            if domain.lower[j] or domain.upper[j]:
                extend(&span, p, 1)
                is_endless |= isinf(domain.upper[j] - domain.lower[j]) != 0
        if span.last - span.first >= each.kind and (is_endless or not is_found):
            split_span(each, span, split)
            is_found = True
            if is_endless:
                break
    return is_found


cdef Span span_of_values(Set* each, vector[double]& x) noexcept nogil:
    cdef Span span = Span(-1, -1, 0, 0)
    cdef int p
    for p in range(each.members.size()):
        if is_positive(fabs(x[each.members[p]])):
            extend(&span, p, fabs(x[each.members[p]]))
    return span


cdef inline void extend(Span* span, int place, double weight) noexcept nogil:
    span.first, span.last = place if span.first < 0 else span.first, place
    span.total, span.moment = span.total + weight, span.moment + weight * place


cdef int split_span(Set* each, Span span, Split* split) except -1 nogil:
    """Each child excludes one end of the span. For kind 2 both keep the member at the middle."""
    cdef double centre = span.moment / span.total
    cdef int middle = min(max(<int> centre, span.first + each.kind - 1), span.last - 1)
    cdef bint is_left_first = centre < middle + 0.5 * (2 - each.kind)
    zero(each, middle + 1, each.members.size(), &split.first if is_left_first else &split.second)
    return zero(each, 0, middle + 2 - each.kind, &split.second if is_left_first else &split.first)


cdef int zero(Set* each, int begin, int end, Child* child) except -1 nogil:
    cdef int p
    child.bounds.clear()
    child.objective, child.distance = -INFINITY, 0
    for p in range(begin, end):
        child.bounds.push_back(Bound(each.members[p], False, 0))
        child.bounds.push_back(Bound(each.members[p], True, 0))
    return 0
