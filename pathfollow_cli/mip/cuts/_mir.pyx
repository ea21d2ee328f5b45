"""Complemented mixed-integer rounding (Marchand and Wolsey, Oper. Res. 49, 2001).

Divide the knapsack row by some δ, and let f be the fraction of its side b. Then

    Σ (⌊a⌋ + (fraction of a - f)⁺ / (1 - f)) y   +   Σ min(a, 0) / (1 - f) y   <=   ⌊b⌋

where the first sum is over the integer variables and the second over the others. The search is for
the δ, and the bounds to measure the integers from, that give the deepest cut.
"""

from libc.math cimport fabs, floor

from ...runtime._vector cimport vector
from ._knapsack cimport Term, complement

# A fraction this near to 0 or 1 would magnify the errors of the row.
cdef double LEAST_FRACTION = 0.01
# So would a side of more than this many δ.
cdef double LARGEST_SIDE = 1e6
cdef int MOST_DIVISORS = 8, MOST_COMPLEMENTS = 30


cdef bint round_mixed_integer(Knapsack* row) except -1 nogil:
    """Turn the row into its best cut. Returns False if none is violated."""
    cdef vector[int] active, inside
    cdef vector[double] divisors
    cdef double depth, best = 0, divisor = 1, first
    cdef int k
    divisors.push_back(1)
    for k in range(row.terms.size()):
        if row.terms[k].value > 1e-9 and (row.terms[k].is_integer or row.terms[k].a < 0):
            active.push_back(k)
            if row.terms[k].is_integer and row.terms[k].value < row.terms[k].upper - 1e-6:
                inside.push_back(k)
                add_divisor(divisors, fabs(row.terms[k].a))
    for k in range(divisors.size() if inside.size() else 0):
        depth = depth_of(row, active, divisors[k])
        if depth > best:
            best, divisor = depth, divisors[k]
    if not best:
        return False
    first = divisor
    for k in range(1, 4):
        depth = depth_of(row, active, first / (1 << k))
        if depth > best:
            best, divisor = depth, first / (1 << k)
    for k in range(min(inside.size(), MOST_COMPLEMENTS)):
        if row.terms[inside[k]].upper < LARGEST_SIDE:
            complement(row, inside[k])
            depth = depth_of(row, active, divisor)
            if depth > best:
                best = depth
            else:
                complement(row, inside[k])
    cdef double side = floor(row.side / divisor), f = row.side / divisor - side
    for k in range(row.terms.size()):
        row.terms[k].a = rounded(&row.terms[k], divisor, f)
    row.side = side
    return True


cdef inline int add_divisor(vector[double]& divisors, double divisor) except -1 nogil:
    cdef int k
    for k in range(divisors.size()):
        if fabs(divisors[k] - divisor) <= 1e-6 * divisor:
            return 0
    if divisor > 1e-6 and divisors.size() <= MOST_DIVISORS:
        divisors.push_back(divisor)
    return 0


cdef inline double rounded(Term* term, double divisor, double f) noexcept nogil:
    cdef double a = term.a / divisor
    if term.is_integer:
        return floor(a) + max(a - floor(a) - f, 0.0) / (1 - f)
    return min(a, 0.0) / (1 - f)


cdef double depth_of(Knapsack* row, vector[int]& active, double divisor) noexcept nogil:
    """As `efficacy`, for the cut that this δ would give."""
    cdef double a, side = row.side / divisor, f = side - floor(side)
    cdef double violation = -floor(side), squares = 1e-30
    cdef int k
    if not (LEAST_FRACTION < f < 1 - LEAST_FRACTION and fabs(side) < LARGEST_SIDE):
        return 0
    for k in range(active.size()):
        a = rounded(&row.terms[active[k]], divisor, f)
        violation, squares = violation + a * row.terms[active[k]].value, squares + a * a
    return violation * violation / squares if violation > 1e-6 else 0
