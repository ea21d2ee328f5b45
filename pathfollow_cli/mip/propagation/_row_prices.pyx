"""Reduced costs that a degenerate basis hides.

In x <= M y with both at 0, y may be basic and so seem free to rise. But a column that moves must be
balanced, in each of its rows, by another variable that moves. The least that any of those costs
adds to the column's own reduced cost. That is one step of the dual ratio test, along a single row.
"""

from libc.math cimport INFINITY, fabs, isinf, rint

from ...linalg.sparse._scaled_matrix cimport Line, column_of, entries_of, row_of
from ...simplex._lp cimport value_of
from ...simplex._tableau cimport Tableau

# In the scaled model: a variable this near a bound is at it, and a price below this is not used.
cdef double AT_BOUND = 1e-11, LEAST_PRICE = 1e-7
# Errors in a column's value, or in its rows, may amount to this share of its step of 1.
cdef double MOST_ERROR = 1e-8


# The least that it costs to lower a row's sum by 1, and to raise it; and how far that is free.
cdef struct RowPrices:
    double falling, rising, error


cdef int list_priced_by_rows(
    LinearProgram lp, vector[int]& integers, vector[Priced]& columns
) except -1 nogil:
    """The program must be at its optimum. Each price holds alone, so they may not be added up."""
    cdef vector[RowPrices] rows
    cdef double price, value
    cdef int i, j, k, way, is_at_lower, is_at_upper
    for i in range(lp.tableau.m):
        rows.push_back(prices_of(lp.tableau, i))
    columns.clear()
    for k in range(integers.size()):
        j = integers[k]
        value = rint(value_of(lp, j))
        # Units are powers of 2, so these are exact.
        is_at_lower = value == lp.tableau.true_lower[j] * lp.tableau.A.unit[j]
        is_at_upper = value == lp.tableau.true_upper[j] * lp.tableau.A.unit[j]
        way = is_at_lower - is_at_upper
        if way and fabs(value_of(lp, j) - value) <= MOST_ERROR:
            price = price_of_moving(lp.tableau, rows, j, way)
            if price > LEAST_PRICE:
                price *= way * lp.cost_unit / lp.tableau.A.unit[j]
                columns.push_back(Priced(j, value, price))
    lp.tableau.own_work += 4.0 * entries_of(lp.tableau.A)
    return 0


cdef double price_of_moving(Tableau t, vector[RowPrices]& rows, int j, int way) noexcept nogil:
    cdef Line a = column_of(t.A, j)
    cdef RowPrices row
    cdef double price, most = 0
    cdef int p
    for p in range(a.count):
        row = rows[a.index[p]]
        price = row.falling if way * a.value[p] > 0 else row.rising
        if not isinf(price) and row.error <= MOST_ERROR * fabs(a.value[p]) / t.A.unit[j]:
            most = max(most, fabs(a.value[p]) * price)
    return max(way * t.d[j], 0.0) + most


cdef RowPrices prices_of(Tableau t, int i) noexcept nogil:
    """Of row i of [A  -I], whose sum is 0."""
    cdef RowPrices row = RowPrices(INFINITY, INFINITY, 0)
    cdef Line a = row_of(t.A, i)
    cdef double total = -t.x[t.A.n + i]
    cdef int p
    offer(&row, t, t.A.n + i, -1)
    for p in range(a.count):
        offer(&row, t, a.index[p], a.value[p])
        total += a.value[p] * t.x[a.index[p]]
    row.error += fabs(total)
    return row


cdef inline void offer(RowPrices* row, Tableau t, int k, double entry) noexcept nogil:
    """The moves of variable k, each way."""
    cdef double room
    cdef double* least
    cdef int way
    for way in range(-1, 2, 2):
        room = t.true_upper[k] - t.x[k] if way > 0 else t.x[k] - t.true_lower[k]
        if room <= AT_BOUND:
            row.error += fabs(entry * room)
        else:
            least = &row.rising if way * entry > 0 else &row.falling
            least[0] = min(least[0], max(way * t.d[k] - LEAST_PRICE, 0.0) / fabs(entry))
