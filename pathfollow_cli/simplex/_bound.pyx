"""What multipliers prove about the true data, however the multipliers were found.

For any y, every x with A x = 0 has c'x = d'x, where d = c - A'y. So the least of d'x within the
bounds is a lower bound on the objective. With c = 0, a positive one proves that there is no such x.
"""

from libc.math cimport INFINITY, fabs, isinf

from ..linalg.sparse._scaled_matrix cimport Line, column_of, entries_of

from ..linalg import rounding

cdef double ROUNDING = rounding.ROUNDING
# An entry of a ray that faces no bound is taken for a zero up to this share of its terms and 1...
cdef double ZERO = 1e-11
# ...provided that it could not close the contradiction within this multiple of the present x.
cdef double REACH = 1e4
# For an entry that small, a bound this far away is no worse than none.
cdef double FAR = 1e4
# A contradiction must exceed this, in the scaled model.
cdef double LEAST_MARGIN = 1e-9


cdef double dual_bound(Tableau t, double tolerance) noexcept nogil:
    """From the present duals. A reduced cost that faces no bound must be within the tolerance."""
    cdef int i
    for i in range(t.m):
        t.carry[i] = t.d[t.A.n + i]
    return least_within_bounds(t, 1, tolerance, 1)


cdef bint proves_infeasibility(Tableau t, double sign) noexcept nogil:
    """Whether y = sign ρ does."""
    cdef int k
    for k in range(t.rho.count):
        t.carry[t.rho.index[k]] = sign * t.rho.value[t.rho.index[k]]
    return least_within_bounds(t, 0, 0, REACH) > LEAST_MARGIN


cdef double least_within_bounds(
    Tableau t, double cost_weight, double tolerance, double reach
) noexcept nogil:
    """Less its rounding error. y is in `carry`, which is left zero."""
    cdef double d, size, term, bound, total = 0
    cdef int i, j, p
    cdef Line a
    for i in range(t.m):
        if isinf(t.true_lower[t.A.n + i] if t.carry[i] > 0 else t.true_upper[t.A.n + i]):
            t.carry[i] = 0
    for j in range(t.n):
        a, d = column_of(t.A, j), cost_weight * t.true_cost[j]
        size = fabs(d)
        for p in range(a.count):
            term = a.value[p] * t.carry[a.index[p]]
            d, size = d - term, size + fabs(term)
        bound = t.true_lower[j] if d > 0 else t.true_upper[j]
        term = -INFINITY if isinf(bound) else d * bound - ROUNDING * size * fabs(bound)
        if fabs(d) <= ZERO * (1 + size) + (tolerance if isinf(bound) else 0):
            if not fabs(bound) < FAR:
                term = max(term, d * t.x[j] - fabs(d) * reach * (1 + fabs(t.x[j])))
        total += term
    for i in range(t.m):
        t.carry[i] = 0
    t.own_work += 2.0 * (t.n + entries_of(t.A))
    return total if total == total else -INFINITY
