# A member of a set that cannot be 0 forces those that are too far from it to be 0.

from .._domain cimport BY_SET, Domain, fix
from .._problem cimport Set, is_positive


cdef inline int propagate_set(Domain domain, Set* each) except -1 nogil:
    cdef int j, k, first = -1, last = -1
    domain.work += 5 * each.members.size()
    for k in range(each.members.size()):
        j = each.members[k]
        if is_positive(domain.lower[j]) or is_positive(-domain.upper[j]):
            first, last = k if first < 0 else first, k
    for k in range(each.members.size() if first >= 0 else 0):
        if k <= last - each.kind or k >= first + each.kind:
            fix(domain, each.members[k], 0, BY_SET)
    return 0
