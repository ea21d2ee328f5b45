# Branching where the relaxation gives no guidance: it has failed, or its optimum looks whole but
# is no solution once it is rounded.

from libc.math cimport INFINITY, fabs, rint

from ...linalg.sparse._scaled_matrix cimport Line, column_of
from ...runtime._vector cimport vector
from .._domain cimport Bound, Domain, is_fixed
from ._sets cimport split_open_set
from ._split cimport Split, set_child


cdef inline bint split_anyhow(Domain domain, vector[double]& x, Split* split) except -1 nogil:
    """On the integer column whose rounding moves a row most. Returns False if all is fixed."""
    cdef double value, effect, most = -1
    cdef int j, k, p, chosen = -1
    cdef Line column
    for k in range(domain.problem.integers.size()):
        j, effect = domain.problem.integers[k], 0
        column = column_of(domain.problem.A, j)
        for p in range(column.count):
            effect = max(effect, fabs(column.value[p]) * (fabs(x[j] - rint(x[j])) + 1e-15))
        if effect > most and not is_fixed(domain, j):
            chosen, most = j, effect
    if most < 1e-9 and split_open_set(domain, split):
        return True
    if chosen < 0:
        return False
    value = min(max(rint(x[chosen]), domain.lower[chosen]), domain.upper[chosen])
    if value == domain.upper[chosen]:
        set_child(&split.first, Bound(chosen, False, value), -INFINITY, 0)
        set_child(&split.second, Bound(chosen, True, value - 1), -INFINITY, 0)
    else:
        set_child(&split.first, Bound(chosen, True, value), -INFINITY, 0)
        set_child(&split.second, Bound(chosen, False, value + 1), -INFINITY, 0)
    return True
