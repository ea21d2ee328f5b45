"""The end of an elimination, when what is left has filled in: left-looking LU on BLAS.

Unlike LAPACK's, it passes over a column that depends on the earlier ones.
"""

from libc.math cimport fabs
from scipy.linalg.cython_blas cimport daxpy, dgemm, dswap, dtrsm, idamax

import numpy as np

from ...runtime._work_counter cimport WorkCounter, count_work, work_counter
from ._elimination cimport take_pivot
from ._storage cimport begin, length, push, reserve, trim

cdef int PANEL = 32
# An entry below this share of its pivot is not stored.
cdef double NEGLIGIBLE = 1e-16


cdef int eliminate_densely(Elimination e, Lists columns) except -1:
    """Eliminate in the rows whose count is not 0, shortest column first."""
    lengths = (np.asarray(columns.end) - np.asarray(columns.start))[:e.count]
    left = np.flatnonzero(lengths)
    cdef const int[::1] order = left[np.argsort(lengths[left], kind="stable")].astype(np.int32)
    cdef int[::1] rows = np.flatnonzero(e.row_count).astype(np.int32)
    cdef int[::1] place = np.empty(e.m, np.int32)
    cdef int m = rows.shape[0], n = order.shape[0], rank = 0, first = 0, width, c, i, p
    # Row c of F is column c of the factors: U down to the diagonal, and L below it.
    cdef double[:, ::1] F = np.empty((min(m, n) + PANEL, m))
    cdef double work
    cdef WorkCounter counter = work_counter("factorising the basis")
    with nogil:
        while first < n and rank < m:
            width = min(PANEL, n - first)
            for i in range(m):
                place[rows[i]] = i
            for c in range(width):
                F[rank + c, :] = 0
                for p in range(columns.start[order[first + c]], columns.end[order[first + c]]):
                    F[rank + c, place[columns.index[p]]] = columns.value[p]
            work = width * (0.1 * rank + PANEL) * m
            e.work += work
            count_work(&counter, work)
            catch_up(F, rank, width)
            rank = factorize_panel(e, F, rows, rank, &order[first], width)
            first += width
        for c in range(rank):
            store(e, F, rows, c, e.rank - rank + c)
            count_work(&counter, 4.0 * m)
    return 0


cdef void catch_up(double[:, ::1] F, int rank, int width) noexcept nogil:
    """Apply the steps so far to the panel:  P1 = L11⁻¹ P1,  P2 -= L21 P1."""
    cdef int m = F.shape[1], below = m - rank
    cdef double one = 1, minus_one = -1
    if rank:
        dtrsm(b"L", b"L", b"N", b"U", &rank, &width, &one, &F[0, 0], &m, &F[rank, 0], &m)
        dgemm(
            b"N", b"N", &below, &width, &rank, &minus_one, &F[0, rank], &m, &F[rank, 0], &m,
            &one, &F[rank, rank], &m,
        )


cdef int factorize_panel(
    Elimination e, double[:, ::1] F, int[::1] rows, int rank, const int* names, int width
) noexcept nogil:
    """Partial pivoting on the columns from `rank` on. Returns the new rank."""
    cdef int m = F.shape[1], first = rank, end = rank + width, unit = 1, c, i, later, below
    cdef double pivot, minus_entry
    for c in range(first, end):
        if rank == m:
            break
        below = m - rank
        i = rank + idamax(&below, &F[c, rank], &unit) - 1
        pivot = F[c, i]
        if not fabs(pivot) > e.least_pivot[names[c - first]]:
            continue
        if c != rank:
            F[rank, :] = F[c, :]
        dswap(&end, &F[0, rank], &m, &F[0, i], &m)
        rows[rank], rows[i] = rows[i], rows[rank]
        take_pivot(e, rows[rank], names[c - first], pivot)
        for i in range(rank + 1, m):
            F[rank, i] /= pivot
        below -= 1
        for later in range(c + 1, end if below else 0):
            minus_entry = -F[later, rank]
            daxpy(&below, &minus_entry, &F[rank, rank + 1], &unit, &F[later, rank + 1], &unit)
        rank += 1
    return rank


cdef int store(Elimination e, double[:, ::1] F, int[::1] rows, int c, int step) except -1 nogil:
    cdef int i, k = e.pivot_column[step]
    reserve(e.upper, k, c)
    for i in range(c):
        if fabs(F[c, i]) > NEGLIGIBLE * fabs(e.pivot[step]):
            push(e.upper, k, rows[i], F[c, i])
    begin(e.lower, step, F.shape[1] - c)
    for i in range(c + 1, F.shape[1]):
        if fabs(F[c, i]) > NEGLIGIBLE:
            push(e.lower, step, rows[i], F[c, i])
    trim(e.lower, step)
    e.work += 4.0 * (length(e.lower, step) + c)
    return 0
