"""The end of an elimination, when what is left has filled in: left-looking LU on BLAS.

Unlike LAPACK's, it passes over a column that depends on the earlier ones.
"""

from libc.math cimport fabs
from libc.stdint cimport int64_t
from libcpp.algorithm cimport sort
from scipy.linalg.cython_blas cimport daxpy, dgemm, dswap, dtrsm, idamax

from ...runtime._vector cimport vector
from ...runtime._work_counter cimport WorkCounter, count_work, work_counter
from ._elimination cimport take_pivot
from ._storage cimport begin, length, push, reserve, trim

cdef int PANEL = 32
# An entry below this share of its pivot is not stored.
cdef double NEGLIGIBLE = 1e-16


# The factors by columns: U down to the diagonal, and L below it. Row i is the matrix's row rows[i].
cdef struct Dense:
    int m
    vector[int] rows
    vector[double] entries


cdef inline double* column(Dense* F, Py_ssize_t c) noexcept nogil:
    return &F.entries[c * F.m]


cdef int eliminate_densely(Elimination e, Lists columns) except -1 nogil:
    """Eliminate in the rows whose count is not 0, shortest column first."""
    cdef Dense F
    cdef vector[int] order, place
    cdef int rank = 0, first = 0, width, c, i, p
    cdef double work
    cdef WorkCounter counter = work_counter("factorising the basis")
    order_by_length(columns, e.count, order)
    for i in range(e.m):
        if e.row_count[i]:
            F.rows.push_back(i)
    F.m = F.rows.size()
    F.entries.resize((min(F.rows.size(), order.size()) + PANEL) * F.m)
    place.resize(e.m)
    while first < order.size() and rank < F.m:
        width = min(PANEL, order.size() - first)
        for i in range(F.m):
            place[F.rows[i]] = i
        for c in range(width):
            for i in range(F.m):
                column(&F, rank + c)[i] = 0
            for p in range(columns.start[order[first + c]], columns.end[order[first + c]]):
                column(&F, rank + c)[place[columns.index[p]]] = columns.value[p]
        work = width * (0.1 * rank + PANEL) * F.m
        e.work += work
        count_work(&counter, work)
        catch_up(&F, rank, width)
        rank = factorize_panel(e, &F, rank, &order[first], width)
        first += width
    for c in range(rank):
        store(e, &F, c, e.rank - rank + c)
        count_work(&counter, 4.0 * F.m)
    return 0


cdef int order_by_length(Lists columns, int count, vector[int]& order) except -1 nogil:
    """The columns that are not empty."""
    cdef vector[int64_t] keys
    cdef int64_t k
    for k in range(count):
        if length(columns, k):
            keys.push_back(<int64_t> length(columns, k) * count + k)
    sort(keys.data(), keys.data() + keys.size())
    for k in range(keys.size()):
        order.push_back(keys[k] % count)
    return 0


cdef void catch_up(Dense* F, int rank, int width) noexcept nogil:
    """Apply the steps so far to the panel:  P1 = L11⁻¹ P1,  P2 -= L21 P1."""
    cdef int m = F.m, below = m - rank
    cdef double one = 1, minus_one = -1
    cdef double* L = column(F, 0)
    cdef double* P = column(F, rank)
    if rank:
        dtrsm(b"L", b"L", b"N", b"U", &rank, &width, &one, L, &m, P, &m)
        dgemm(
            b"N", b"N", &below, &width, &rank, &minus_one, L + rank, &m, P, &m, &one, P + rank, &m
        )


cdef int factorize_panel(
    Elimination e, Dense* F, int rank, const int* names, int width
) noexcept nogil:
    """Partial pivoting on the columns from `rank` on. Returns the new rank."""
    cdef int m = F.m, first = rank, end = rank + width, unit = 1, c, i, k, later, below
    cdef double pivot, minus_entry
    cdef double* a
    for c in range(first, end):
        if rank == m:
            break
        a, below = column(F, rank), m - rank
        i = rank + idamax(&below, column(F, c) + rank, &unit) - 1
        pivot = column(F, c)[i]
        if not fabs(pivot) > e.least_pivot[names[c - first]]:
            continue
        for k in range(m if c != rank else 0):
            a[k] = column(F, c)[k]
        dswap(&end, column(F, 0) + rank, &m, column(F, 0) + i, &m)
        F.rows[rank], F.rows[i] = F.rows[i], F.rows[rank]
        take_pivot(e, F.rows[rank], names[c - first], pivot)
        for i in range(rank + 1, m):
            a[i] /= pivot
        below -= 1
        for later in range(c + 1, end if below else 0):
            minus_entry = -column(F, later)[rank]
            daxpy(&below, &minus_entry, a + rank + 1, &unit, column(F, later) + rank + 1, &unit)
        rank += 1
    return rank


cdef int store(Elimination e, Dense* F, int c, int step) except -1 nogil:
    cdef int i, k = e.pivot_column[step]
    cdef const double* a = column(F, c)
    reserve(e.upper, k, c)
    for i in range(c):
        if fabs(a[i]) > NEGLIGIBLE * fabs(e.pivot[step]):
            push(e.upper, k, F.rows[i], a[i])
    begin(e.lower, step, F.m - c)
    for i in range(c + 1, F.m):
        if fabs(a[i]) > NEGLIGIBLE:
            push(e.lower, step, F.rows[i], a[i])
    trim(e.lower, step)
    e.work += 4.0 * (length(e.lower, step) + c)
    return 0
