"""Checks of a vertex that share no code with the solver: dense algebra, and HiGHS."""

import highspy
import numpy as np
from highs import loaded, outcome
from numpy.testing import assert_allclose

HIGHS_STATUSES = {
    "basic": highspy.HighsBasisStatus.kBasic,
    "lower": highspy.HighsBasisStatus.kLower,
    "upper": highspy.HighsBasisStatus.kUpper,
    "zero": highspy.HighsBasisStatus.kZero,
}


def assert_is_basis(model, x, y, basic, atol=1e-8):
    """Nonsingular, with no multiplier on what is basic, and the rest at a bound or free at 0."""
    m = len(y)
    A = model.A.toarray()
    assert basic.sum() == m
    assert m == 0 or np.linalg.matrix_rank(np.hstack([A, np.eye(m)])[:, basic]) == m
    assert_allclose(np.append(model.c - y @ A, y)[basic], 0, atol=atol)
    values = np.append(x, A @ x)
    lower, upper = np.append(model.lower, model.row_lower), np.append(model.upper, model.row_upper)
    distance = np.minimum(abs(values - lower), abs(values - upper))
    assert_allclose(np.where(np.isinf(distance), values, distance)[~basic], 0, atol=atol)


def assert_is_vertex(model, solution):
    """As above, and what the statuses promise holds exactly."""
    status = np.append(solution.basis.columns, solution.basis.rows)
    assert_is_basis(model, solution.x, solution.duals, status == "basic")
    values = np.append(solution.x, solution.activities)
    prices = np.append(solution.reduced_costs, solution.duals)
    lower, upper = np.append(model.lower, model.row_lower), np.append(model.upper, model.row_upper)
    stated = np.select([status == "lower", status == "upper", status == "zero"], [lower, upper, 0])
    assert (values == stated)[status != "basic"].all()
    assert not prices[status == "basic"].any()
    numbers = np.append(values, prices)
    assert not np.signbit(numbers[numbers == 0]).any()


def highs_from_basis(model, basis):
    """The status, the pivots and the objective of HiGHS's simplex method, started there."""
    return outcome(highs_at(model, basis))


def highs_ranges(model, basis):
    """Of the costs, and of the bounds of the rows that bind. HiGHS must not pivot."""
    highs, (m, n) = highs_at(model, basis), model.A.shape
    assert outcome(highs)[:2] == ("Optimal", 0)
    found = highs.getRanging()[1]
    costs = np.column_stack([found.col_cost_dn.value_[:n], found.col_cost_up.value_[:n]])
    return costs, np.column_stack([found.row_bound_dn.value_[:m], found.row_bound_up.value_[:m]])


def highs_at(model, basis):
    highs, start = loaded(model), highspy.HighsBasis()
    start.col_status = [HIGHS_STATUSES[word] for word in basis.columns]
    start.row_status = [HIGHS_STATUSES[word] for word in basis.rows]
    assert highs.setBasis(start) == highspy.HighsStatus.kOk
    return highs
