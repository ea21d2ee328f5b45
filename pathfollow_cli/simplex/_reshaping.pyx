"""Carrying a basis and its weights over to a matrix with more or fewer rows and columns.

A new row's logical is basic. The old rows of B⁻¹ then only gain a zero, so their weights stand.
"""

from libc.math cimport INFINITY

from ..linalg.lu._storage cimport clear
from ._tableau cimport EITHER, NOWHERE

# Where too many or too few are basic, a column stays if it has a pivot of this share of its size.
cdef double LEAST_PIVOT = 1e-6


cdef int append_row(Tableau t, Line row, double lower, double upper) except -1 nogil:
    """In the model's units. The time is that of the row alone, until `finish_rows`."""
    t.A.append_row(row)
    t.basic.push_back(t.n)
    t.position.push_back(t.m)
    t.m, t.n = t.m + 1, t.n + 1
    t.true_lower.push_back(lower / t.A.unit.back())
    t.true_upper.push_back(upper / t.A.unit.back())
    t.weight.push_back(1)
    t.move.push_back(NOWHERE)
    pad(t)
    t.is_reshaped = t.is_worn = True
    t.has_values = False
    return 0


cdef int finish_rows(Tableau t) except -1 nogil:
    if t.is_reshaped:
        t.A.update_columns()
        t.resize_workspace()
        t.is_reshaped = False
    return 0


cdef int rearrange(Tableau t, vector[int]& sources, bint keeps_entries) except -1 nogil:
    """Follow a change of the matrix, after which variable j is the old sources[j], or new if -1.

    A variable that has to leave the basis keeps its value, and a new column starts from 0, so a
    feasible point stays feasible where it can. The factors last if their columns and rows do.
    """
    cdef vector[int] successor, basic
    cdef vector[double] weight
    cdef int j, p
    successor.assign(t.n, -1)
    weight.assign(sources.size(), 1)
    for j in range(sources.size()):
        if sources[j] >= 0:
            successor[sources[j]] = j
    for p in range(t.m):
        j, t.move[t.basic[p]] = successor[t.basic[p]], EITHER
        if j >= 0:
            basic.push_back(j)
            weight[j] = t.weight[p]
        keeps_entries &= j >= 0 and successor[t.n - t.m + p] == t.A.n + p
    for j in range(t.A.n, sources.size()):
        if sources[j] < 0:
            basic.push_back(j)
    t.is_worn |= not (keeps_entries and t.m == t.A.m)
    t.m, t.n = t.A.m, sources.size()

    gather(t.true_cost, sources, 0)
    gather(t.true_lower, sources, -INFINITY)
    gather(t.true_upper, sources, INFINITY)
    gather(t.x, sources, 0)
    for j in range(successor.size()):
        successor[j] = t.move[j]
    t.move.resize(t.n)
    for j in range(t.n):
        t.move[j] = successor[sources[j]] if sources[j] >= 0 else EITHER
    pad(t)
    t.resize_workspace()
    return adopt_basis(t, basic, weight)


cdef int adopt_basis(Tableau t, vector[int]& basic, vector[double]& weight) except -1 nogil:
    """There may be too many or too few. `weight` is for each variable."""
    cdef int j, p
    t.has_values = t.has_prices = False
    if basic.size() != t.m:
        t.factors.choose_basis(basic, LEAST_PIVOT)
    t.basic.swap(basic)
    t.position.assign(t.n, -1)
    t.weight.resize(t.m)
    for p in range(t.m):
        j = t.basic[p]
        t.position[j], t.move[j], t.weight[p] = p, NOWHERE, weight[j]
    return 0


cdef int copy_state(Tableau t, Tableau other) except -1 nogil:
    """Take the data, basis, factors and weights of a tableau whose matrix is the same."""
    cdef bint is_resized = t.m != other.m or t.n != other.n
    t.m, t.n = other.m, other.n
    if is_resized:
        t.resize_workspace()
    t.true_cost = other.true_cost
    t.true_lower = other.true_lower
    t.true_upper = other.true_upper
    t.cost = other.cost
    t.lower = other.lower
    t.upper = other.upper
    t.x = other.x
    t.d = other.d
    t.weight = other.weight
    t.basic = other.basic
    t.position = other.position
    t.move = other.move
    if not other.is_worn:
        t.factors.copy(other.factors)
    clear(t.moved)
    t.is_worn, t.has_weights = other.is_worn, other.has_weights
    t.has_values, t.has_prices = other.has_values and not other.moved.count, other.has_prices
    t.own_work += 5.0 * t.n + 0.5 * (t.factors.L.used + t.factors.U.used)
    return 0


cdef int pad(Tableau t) except -1 nogil:
    """Give zeros to the vectors that are too short."""
    t.true_cost.resize(t.n)
    t.cost.resize(t.n)
    t.lower.resize(t.n)
    t.upper.resize(t.n)
    t.x.resize(t.n)
    t.d.resize(t.n)
    return 0


cdef int gather(vector[double]& values, vector[int]& sources, double new) except -1 nogil:
    cdef vector[double] result
    cdef int j
    result.resize(sources.size())
    for j in range(sources.size()):
        result[j] = values[sources[j]] if sources[j] >= 0 else new
    values.swap(result)
    return 0
