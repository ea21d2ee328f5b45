"""Ranges, against HiGHS's from the same basis and against the basis itself near their ends."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose
from random_models import random_model
from vertices import highs_ranges

import pathfollow_cli as pf

INF = np.inf
RANGING = pf.Options(ranging=True)


def is_optimal_basis(model, basis):
    """By dense algebra."""
    A, words = model.A.toarray(), np.append(basis.columns, basis.rows)
    M, basic = np.hstack([A, -np.eye(len(A))]), words == "basic"
    lower, upper = np.append(model.lower, model.row_lower), np.append(model.upper, model.row_upper)
    cost = np.append(model.sign * model.c, np.zeros(len(A)))
    x = np.select([words == "lower", words == "upper"], [lower, upper], 0.0)
    x[basic] = np.linalg.solve(M[:, basic], -M @ x)
    d = cost - np.linalg.solve(M[:, basic].T, cost[basic]) @ M
    may_gain = np.where(d > 0, x > lower, x < upper) | basic
    return (
        (lower - 1e-9 <= x).all() and (x <= upper + 1e-9).all() and (abs(d[may_gain]) < 1e-9).all()
    )


def with_entry(model, fields, at, value):
    vectors = {field: getattr(model, field).copy() for field in fields}
    for vector in vectors.values():
        vector[at] = value
    return replace(model, **vectors)


def test_the_bakery():
    model = pf.Model([3, 5], [[3, 2], [0, 2]], row_upper=[18, 12], upper=[4, INF], maximize=True)
    ranges = pf.solve(model, RANGING).ranges
    assert ranges.costs.tolist() == [[0, 7.5], [2, INF]]
    assert ranges.rows.tolist() == [[12, 24], [6, 18]]


def test_the_basis_holds_just_inside_each_end_and_fails_just_outside(rng):
    ends = 0
    for _ in range(120):
        model = random_model(rng, 6)
        solution = pf.solve(model, RANGING)
        if solution.status != "optimal":
            assert solution.ranges is None
            continue
        assert pf.verify(model, solution).passed
        cases = [(["c"], j, pair) for j, pair in enumerate(solution.ranges.costs)]
        for i, pair in enumerate(solution.ranges.rows):
            low, high, value = model.row_lower[i], model.row_upper[i], solution.activities[i]
            nearer = ["row_lower" if value - low <= high - value else "row_upper"]
            if np.isinf(low) and np.isinf(high):
                assert pair.tolist() == [-INF, INF]
            elif abs((value - low) - (high - value)) > 1e-9 or low == high:
                cases.append((["row_lower", "row_upper"] if low == high else nearer, i, pair))
        for fields, at, (low, high) in cases:
            for value in np.clip([-1e4, 1e4], low, high):
                assert is_optimal_basis(with_entry(model, fields, at, value), solution.basis)
            for value in (low - 1e-4, high + 1e-4):
                if np.isfinite(value):
                    ends += 1
                    assert not is_optimal_basis(
                        with_entry(model, fields, at, value), solution.basis
                    )
    assert ends > 300


def test_solving_again_inside_a_range_changes_the_objective_at_the_stated_rate(models):
    model = pf.read(models / "netlib/adlittle.mps.gz")
    solution = pf.solve(model, RANGING)
    for j, pair in enumerate(solution.ranges.costs):
        for end in pair[np.isfinite(pair)]:
            objective = pf.solve(with_entry(model, ["c"], j, end)).objective
            assert_allclose(
                objective, solution.objective + (end - model.c[j]) * solution.x[j], 1e-9
            )


@pytest.mark.parametrize(
    "name", ["afiro", "boeing2", "capri", "israel", "sc205", "stair", "25fv47"]
)
def test_netlib_beside_highs(models, name):
    model = pf.read(models / f"netlib/{name}.mps.gz")
    solution = pf.solve(model, RANGING)
    (costs, rows), binding = highs_ranges(model, solution.basis), solution.basis.rows != "basic"
    assert_allclose(solution.ranges.costs, costs, 1e-6, 1e-6)
    assert_allclose(solution.ranges.rows[binding], rows[binding], 1e-6, 1e-6)


def test_an_end_that_is_a_tiny_reduced_cost_over_a_tiny_entry():
    """y = (1/49, 1) and d = 1e-13 or so, of which y in doubles would spoil the fourth digit."""
    entry, cost = 2.0**-30, 1 + 2.0**-30 + 1e-13
    model = pf.Model([1, 1, cost], [[49, 0, 49], [0, 1, entry]], [1, 1], [1, 1])
    exact = (Fraction(cost) - 1 - Fraction(entry)) / Fraction(entry)
    assert pf.solve(model, RANGING).ranges.costs[1, 1] - 1 == pytest.approx(float(exact), 1e-8)


def test_verify_rejects_a_wrong_range():
    model = pf.Model([3, 5], [[3, 2], [0, 2]], row_upper=[18, 12], upper=[4, INF], maximize=True)
    solution = pf.solve(model, RANGING)
    for costs in (
        [[0, 7.6], [2, INF]],
        [[0, INF], [2, INF]],
        [[0, 7.5], [2, 100]],
        [[np.nan, 7.5], [2, INF]],
    ):
        wrong = replace(solution, ranges=replace(solution.ranges, costs=np.array(costs)))
        assert "has the range" in pf.verify(model, wrong).fault
    assert "need a basis" in pf.verify(model, replace(solution, basis=None)).fault


def test_ranges_need_crossover():
    with pytest.raises(ValueError, match="needs a vertex"):
        pf.Options(ranging=True, crossover="off")
