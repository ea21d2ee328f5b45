# A column that leaves its bound by t raises the relaxation's bound by t times its reduced cost, so
# it cannot go further than would take that to the cutoff.

from libc.math cimport fabs, floor

from ...runtime._vector cimport vector
from .._domain cimport BY_OBJECTIVE, Bound, Domain


# An integer column that a dual solution holds at a bound.
cdef struct Priced:
    int column
    double value, price


cdef inline int fix_by_reduced_costs(
    Domain domain, vector[Priced]& columns, double gap
) except -1 nogil:
    """`gap` is from the bound that those duals prove up to the cutoff."""
    cdef double reach, value, price
    cdef int j, k
    domain.work += 3 * columns.size()
    for k in range(columns.size()):
        j, value, price = columns[k].column, columns[k].value, columns[k].price
        if gap < fabs(price) * (domain.upper[j] - value if price > 0 else value - domain.lower[j]):
            reach = floor(gap / fabs(price) + 1e-6)
            if reach < 1e9:
                value += reach if price > 0 else -reach
                domain.tighten(Bound(j, price > 0, value), BY_OBJECTIVE)
    return 0
