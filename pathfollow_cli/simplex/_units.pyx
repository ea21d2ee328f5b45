"""Between a model, in its own units and sense, and the scaled numbers of a `LinearProgram`."""

from libc.math cimport copysign, fabs

import numpy as np

from ..linalg.sparse._scaling cimport nearest_power
from ._lp cimport LinearProgram, SparseRow, price_of
from ._tableau cimport Tableau, is_remote
from ._typical cimport Mean, take_in, typical

# The tolerances are absolute, so the typical cost and bound are brought into this range.
cdef double LEAST_TYPICAL = 1, MOST_TYPICAL = 1024


def take_data(LinearProgram lp, model):
    """The costs and bounds of a model whose matrix it has. The objective has a single scale.

    Returns False if some bounds cross. The program must not then be solved.
    """
    cdef Tableau t = lp.tableau
    cdef const double[::1] c = model.c
    cdef Mean bounds = Mean(0, 0), costs = Mean(0, 0)
    cdef double cost, factor
    cdef bint keeps_costs = True
    cdef int j
    take_bounds(t, 0, model.lower, model.upper, &bounds)
    take_bounds(t, t.A.n, model.row_lower, model.row_upper, &bounds)
    factor = correction(bounds)
    for j in range(t.n if factor != 1 else 0):
        t.A.unit[j] = t.A.unit[j] * factor
        t.true_lower[j] /= factor
        t.true_upper[j] /= factor
        t.x[j] /= factor
    for j in range(t.A.n):
        take_in(&costs, c[j] * t.A.unit[j])
    lp.cost_unit, lp.sign = correction(costs), model.sign
    for j in range(t.A.n):
        cost = lp.sign * c[j] * t.A.unit[j] / lp.cost_unit
        keeps_costs &= cost == t.true_cost[j]
        t.true_cost[j] = cost
    # Flips suit the dual method. After new costs the basis is still feasible, for the primal one.
    lp.phases.flips_bounds = keeps_costs
    for j in range(t.n):
        if not t.true_upper[j] - t.true_lower[j] >= 0:
            return False
    return True


cdef void take_bounds(
    Tableau t, int first, const double[::1] lower, const double[::1] upper, Mean* mean
) noexcept:
    cdef int j
    for j in range(first, first + lower.shape[0]):
        t.true_lower[j] = lower[j - first] / t.A.unit[j]
        t.true_upper[j] = upper[j - first] / t.A.unit[j]
        if not is_remote(t, j, t.true_lower[j]):
            take_in(mean, t.true_lower[j])
        if not is_remote(t, j, t.true_upper[j]):
            take_in(mean, t.true_upper[j])


cdef double correction(Mean mean) noexcept:
    cdef double size = typical(mean)
    return nearest_power(size / min(max(size, LEAST_TYPICAL), MOST_TYPICAL))


def price_units(LinearProgram lp):
    """What a scaled reduced cost of 1 stands for, in the model's sense."""
    return lp.sign * lp.cost_unit / lp.tableau.A.units


def objective(LinearProgram lp):
    """At the present point, without the constant."""
    cdef Tableau t = lp.tableau
    cdef double total = 0
    cdef int j
    for j in range(t.A.n):
        total += t.true_cost[j] * t.x[j]
    return lp.sign * lp.cost_unit * total


def refine(LinearProgram lp, int refinements):
    """Make the point the basic solution of the true data, as exactly as doubles allow."""
    cdef Tableau t = lp.tableau
    cdef int j
    with nogil:
        if t.is_worn:
            t.factorize()
        for j in range(t.n):
            t.cost[j], t.x[j] = t.true_cost[j], min(max(t.x[j], t.true_lower[j]), t.true_upper[j])
        t.solve_primal(refinements)
        t.solve_dual(refinements)


def point(LinearProgram lp, double noise):
    """x within its bounds, the duals, and which variables are basic.

    What is within `noise` of 0 or of a bound, in the scaled model, is taken to be there.
    """
    cdef Tableau t = lp.tableau
    result = np.empty(t.A.n), np.empty(t.m), np.empty(t.n, np.bool_)
    cdef double[::1] x = result[0], duals = result[1]
    cdef unsigned char[::1] is_basic = result[2]
    cdef double value, lower, upper
    cdef int i, j
    for j in range(t.A.n):
        lower, upper = t.true_lower[j], t.true_upper[j]
        value = 0 if fabs(t.x[j]) <= noise else t.x[j]
        value = lower if fabs(t.x[j] - lower) <= noise else value
        value = upper if fabs(t.x[j] - upper) <= noise else value
        x[j] = min(max(value, lower), upper) * t.A.unit[j]
    for i in range(t.m):
        duals[i] = lp.sign * price_of(lp, t.A.n + i) if fabs(t.d[t.A.n + i]) > noise else 0
    for j in range(t.n):
        is_basic[j] = t.position[j] >= 0
    return result


def ray(LinearProgram lp):
    """After RAY: the direction of each column."""
    cdef Tableau t = lp.tableau
    cdef int j, k, q = lp.phases.primal.entering
    cdef double direction = copysign(1, -t.d[q])
    result = np.zeros(t.n)
    result[q] = direction * t.A.unit[q]
    for k in range(t.column.count):
        j = t.basic[t.column.index[k]]
        result[j] = -direction * t.column.value[t.column.index[k]] * t.A.unit[j]
    return result[:t.A.n]


def dual_ray(LinearProgram lp):
    """After DUAL_RAY: the direction of each dual."""
    cdef SparseRow row
    cdef double[::1] duals = np.zeros(lp.tableau.m)
    cdef int k
    lp.dual_ray(&row)
    for k in range(row.index.size()):
        duals[row.index[k]] = lp.sign * row.value[k]
    return duals.base
