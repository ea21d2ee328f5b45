"""Lifted cover inequalities, for a knapsack row whose integer variables are binary.

A *cover* is a set of binaries whose entries add up to more than the side, by some *excess* λ. They
cannot all be 1 unless the continuous variables make up that excess. *Lifting* gives the binaries
outside the cover their entries in the cut. Once variable bounds have been substituted into a row
of flows, the mixed form below is the lifted flow cover.
"""

from libcpp.algorithm cimport sort

from ...runtime._vector cimport vector
from ._knapsack cimport complement

# The excess must be this share of the side, and entries closer than the second share are equal.
cdef double LEAST_EXCESS = 1e-5, ROUNDING = 1e-10


cdef struct Item:
    int term
    double value, weight


cdef bint is_fuller(const Item& a, const Item& b) noexcept nogil:
    if a.value != b.value:
        return a.value > b.value
    return a.weight > b.weight or (a.weight == b.weight and a.term < b.term)


cdef bint is_heavier(const Item& a, const Item& b) noexcept nogil:
    return a.weight > b.weight or (a.weight == b.weight and a.term < b.term)


cdef bint lift_cover(Knapsack* row) except -1 nogil:
    """Turn the row into a cut. Returns False if it has no cover among the nonzero binaries."""
    cdef vector[Item] cover
    cdef bint is_mixed = False
    cdef double excess
    cdef int k
    for k in range(row.terms.size()):
        if row.terms[k].is_integer and row.terms[k].upper == 1:
            if row.terms[k].a < 0:
                complement(row, k)
            if row.terms[k].value > 1e-6:
                cover.push_back(Item(k, row.terms[k].value, row.terms[k].a))
        else:
            row.terms[k].is_integer, row.terms[k].a = False, min(row.terms[k].a, 0.0)
            is_mixed |= row.terms[k].a < 0
    sort(cover.data(), cover.data() + cover.size(), &is_fuller)
    excess = -row.side
    for k in range(cover.size() if row.side > 0 else 0):
        excess += cover[k].weight
        if excess > LEAST_EXCESS * (1 + row.side):
            cover.resize(k + 1)
            sort(cover.data(), cover.data() + cover.size(), &is_heavier)
            return lift_mixed(row, cover, excess) if is_mixed else lift_pure(row, cover, excess)
    return False


cdef bint lift_pure(Knapsack* row, vector[Item]& cover, double excess) except -1 nogil:
    """Letchford and Souli's (Oper. Res. Lett. 47, 2019), which needs no minimal cover.

    Cap the cover's entries at the level at which they just fill the knapsack. A variable then
    counts for as many of the largest capped entries as it is heavier than.
    """
    cdef vector[double] sums
    cdef double cap = 0, total = 0, slack = ROUNDING * (row.side + excess)
    cdef int k, count
    for k in range(cover.size()):
        total += cover[k].weight
        cap = (total - excess) / (k + 1)
        if k + 1 == cover.size() or cap >= cover[k + 1].weight:
            break
    total = 0
    for k in range(cover.size()):
        total += min(cover[k].weight, cap)
        sums.push_back(total)
    for k in range(row.terms.size()):
        count = 0
        while count < sums.size() and row.terms[k].a > sums[count] + slack:
            count += 1
        row.terms[k].a = count
    for k in range(cover.size()):
        row.terms[cover[k].term].a = max(row.terms[cover[k].term].a, 1.0)
    row.side = cover.size() - 1
    return True


cdef bint lift_mixed(Knapsack* row, vector[Item]& cover, double excess) except -1 nogil:
    """Marchand and Wolsey's continuous cover (Math. Prog. 85, 1999):

        Σ over the cover of min(a, λ) (y - 1)  +  Σ over the rest of φ(a) y  <=  s - λ

    s is the continuous part. φ rises by λ just before each partial sum of the entries above λ.
    """
    cdef vector[double] sums
    cdef double a, total = 0
    cdef int k, steps
    for k in range(cover.size()):
        if cover[k].weight > excess:
            total += cover[k].weight
            sums.push_back(total)
    if not cover[0].weight > excess * (1 + 1e-6):
        return False
    for k in range(row.terms.size()):
        if row.terms[k].is_integer:
            a, steps = row.terms[k].a, 0
            while steps + 1 < sums.size() and a > sums[steps]:
                steps += 1
            row.terms[k].a = steps * excess + max(a - (sums[steps] - excess), 0.0)
    row.side = -excess
    for k in range(cover.size()):
        row.terms[cover[k].term].a = min(cover[k].weight, excess)
        row.side += min(cover[k].weight, excess)
    for k in range(row.terms.size()):
        row.terms[k].a /= excess
    row.side /= excess
    return True
