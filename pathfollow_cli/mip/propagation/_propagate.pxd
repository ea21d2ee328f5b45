# Every propagator in turn, until none has more to say.

from libc.math cimport isinf

from ...linalg.sparse._scaled_matrix cimport row_of
from .._domain cimport Domain, RowState
from ._conflicts cimport propagate_conflicts
from ._rows cimport propagate_side
from ._sets cimport propagate_set


cdef inline bint propagate(Domain domain) except -1 nogil:
    """Returns False if the domain is infeasible."""
    cdef int k, head = 0
    while not domain.is_infeasible:
        if not domain.set_queue.empty():
            k = domain.set_queue.back()
            domain.set_queue.pop_back()
            propagate_set(domain, &domain.problem.sets[k])
        elif domain.looked_at < domain.trail.size() or domain.new_conflicts.size():
            propagate_conflicts(domain)
        elif head < domain.row_queue.size():
            propagate_row(domain, domain.row_queue[head])
            head += 1
        else:
            domain.row_queue.clear()
            return True
    return False


cdef inline int propagate_row(Domain domain, int i) except -1 nogil:
    cdef double lower = domain.problem.row_lower[i], upper = domain.problem.row_upper[i]
    cdef RowState* row = &domain.rows[i]
    if not isinf(upper) and row.least.unbounded <= 1 and upper - row.least.total <= row.widest:
        propagate_side(domain, row_of(domain.problem.A, i), 1, upper, i)
    if not isinf(lower) and row.most.unbounded <= 1 and row.most.total - lower <= row.widest:
        propagate_side(domain, row_of(domain.problem.A, i), -1, -lower, i)
    row.is_queued = False
    return 0
