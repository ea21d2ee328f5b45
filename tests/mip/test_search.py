"""The search as a user meets it: limits, starts, progress, and numbers that invite mistakes."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import pathfollow_cli as pf
from pathfollow_cli.mip import presolving, trees
from pathfollow_cli.mip.program import IntegerProgram

INF = np.inf


def assert_holds_a_solution(model, solution, status):
    assert (solution.status, solution.duals) == (status, None)
    assert solution.bound <= solution.objective == pytest.approx(model.c @ solution.x)
    assert not (solution.x[model.integer] % 1).any()
    assert np.abs(model.A @ solution.x - model.row_lower).max() < 1e-9


def test_each_limit_keeps_the_best_solution(market_split, monkeypatch):
    model = market_split
    stopped = pf.solve(model, pf.Options(node_limit=300))
    assert_holds_a_solution(model, stopped, "node_limit")
    assert stopped.nodes == 300
    assert_holds_a_solution(model, pf.solve(model, pf.Options(time_limit=0.5)), "time_limit")
    stopped = pf.solve(model, callback=lambda progress: progress.nodes > 100)
    assert_holds_a_solution(model, stopped, "interrupted")
    monkeypatch.setattr(trees, "GROWTH", (1e15, 0))
    assert_holds_a_solution(model, pf.solve(model), "memory_limit")


def test_no_nodes_at_all(market_split):
    stopped = pf.solve(market_split, pf.Options(node_limit=0))
    assert (stopped.status, stopped.nodes, stopped.gap) == ("node_limit", 0, None)


def test_a_seed_repeats_its_search(market_split):
    first, again, other = (
        pf.solve(market_split, pf.Options(node_limit=500, seed=seed)) for seed in (1, 1, 2)
    )
    assert_array_equal(first.x, again.x)
    assert first.pivots == again.pivots != other.pivots


def test_progress_has_each_solution_and_a_bound_that_only_rises(market_split):
    model, seen = replace(market_split, c=-market_split.c, maximize=True, constant=5), []
    solution = pf.solve(model, pf.Options(node_limit=200), callback=seen.append)
    found = [each for each in seen if each.found_by]
    assert [each.objective for each in found] == pytest.approx(
        [model.c @ each.x + 5 for each in found]
    )
    assert (np.diff([each.objective for each in found]) > 0).all()
    assert (np.diff([each.bound for each in seen if each.bound is not None]) <= 0).all()
    assert (seen[-1].objective, seen[-1].bound) == (solution.objective, solution.bound)


def test_the_gap_ends_the_search(market_split):
    model = replace(market_split, constant=1000)
    solution = pf.solve(model, pf.Options(gap=0.2))
    assert solution.status == "optimal"
    assert solution.gap == pytest.approx(1 - solution.bound / solution.objective)
    assert 0 < solution.gap <= 0.2


def test_a_start_whole_partial_or_useless(market_split):
    model = market_split
    good = pf.solve(model, pf.Options(node_limit=2000))
    kept = pf.solve(model, pf.Options(time_limit=0), start=good)
    assert (kept.status, kept.objective) == ("time_limit", pytest.approx(good.objective))
    some = pf.Solution(pf.Status.OPTIMAL, x=good.x[5:50], column_names=model.column_names[5:50])
    completed = pf.solve(model, pf.Options(node_limit=0), start=some)
    assert completed.objective <= good.objective + 1e-6
    crowded = replace(model, upper=np.where(model.integer, 1, 0))
    assert "no solution" in pf.solve(crowded, pf.Options(node_limit=1), start=good).warnings[0]


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize("big", [1e5, 1e7, 1e9, 1e12, 1e15])
def test_a_binary_never_leaks_through_a_big_m(big, presolve):
    options = pf.Options(presolve=presolve)
    A, integer = [[0, 1, 1], [-big, 1, 0]], [1, 0, 0]
    trickle = pf.Model([1000, 2, 900], A, [5, -INF], [INF, 0], upper=[1, INF, INF], integer=integer)
    assert pf.solve(trickle, options).objective == 1010
    A = [[big, -1, 1], [-big, 1, -1]]
    order = pf.Model([0, 3, 2], A, [4, 7 - big], upper=[1, 1000, 1000], integer=integer)
    assert pf.solve(order, options).objective == 8


@pytest.mark.parametrize("presolve", [True, False])
@pytest.mark.parametrize(
    ("A", "b"),
    [
        ([[6, 10, -14]], [25]),
        ([[0.6, 1.0, -1.4]], [2.5]),
        ([[1, -2, 0], [1, 0, -2]], [0, 1]),
        ([[3, 5, 2], [5, 3, 8]], [1, 2]),
    ],
)
def test_divisibility_on_free_integers_gets_the_verdict_or_a_limit(A, b, presolve):
    model = pf.Model(np.zeros(3), A, b, b, -INF, INF, integer=True)
    solution = pf.solve(model, pf.Options(presolve=presolve, node_limit=300))
    assert solution.x is solution.certificate is None
    assert solution.status == "infeasible" or (len(A) > 1 and solution.status == "node_limit")


@pytest.mark.parametrize("presolve", [True, False])
def test_a_member_of_a_set_that_is_barely_above_zero(presolve):
    sets, options = [pf.SOS(1, [0, 1])], pf.Options(presolve=presolve, node_limit=100)
    model = pf.Model([1, 2], [[1, 1]], -INF, 10, [1e-6, 0], 5, maximize=True, sos=sets)
    solution = pf.solve(model, options)
    assert (solution.status, solution.objective) == ("optimal", 5)


def test_an_infeasible_relaxation_has_a_certificate():
    model = pf.Model([1, 1], [[1, 1], [1, -1]], [3, 2], upper=1.5, integer=True)
    solution = pf.solve(model)
    assert (solution.status, pf.verify(model.relaxed(), replace(solution, nodes=None)).passed) == (
        "infeasible",
        True,
    )


def test_rows_with_few_digits_are_met_within_the_tolerance():
    model = pf.Model([1, 1], [[0.3333333, 0.6666667]], 1, 1, upper=[3, 0], integer=True)
    for presolve in (True, False):
        solution = pf.solve(model, pf.Options(presolve=presolve))
        assert solution.status in ("optimal", "infeasible")
        assert solution.x is None or solution.x.tolist() == [3, 0]


def test_ranges_and_fractions_are_those_of_the_fixed_program():
    model = pf.Model([5, 4], [[6, 4], [1, 2]], row_upper=[23, 6], maximize=True, integer=[1, 0])
    solution = pf.solve(model, pf.Options(ranging=True, exact=True))
    assert (str(solution.exact.objective), solution.duals.tolist()) == ("20", [1, 0])
    assert solution.ranges.rows[0].tolist() == pytest.approx([18, 24])


def test_what_is_refused():
    model = pf.Model([1], integer=True)
    with pytest.raises(pf.InputError, match="--relax"):
        pf.solve(replace(model, Q=[[1]]))
    with pytest.raises(pf.OptionError, match="--relax"):
        pf.solve(model, pf.Options(method="textbook"))


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"integer": [0, 2]}, "mask"),
        ({"integer": [1]}, "mask"),
        ({"sos": [pf.SOS(1, [0, 2])]}, "column 2"),
        ({"indicators": [pf.Indicator(0, 0)]}, "must be integer"),
        ({"integer": True, "upper": 1, "indicators": [pf.Indicator(1, 0)]}, "outside"),
        ({"integer": True, "upper": 1, "indicators": [pf.Indicator(0, 0)] * 2}, "two indicators"),
    ],
)
def test_discrete_parts_that_make_no_sense(parts, message):
    with pytest.raises(ValueError, match=message):
        pf.Model([1, 1], [[1, 1]], **parts)


def test_the_binaries_of_short_equations_are_probed_first():
    A = [[1, 1, 1, 0, 0, 0], [0, 0, 0, 1, 1, 0], [1, 0, 0, 0, 1, 1], [0, 0, 1, 0, 0, 1]]
    model = pf.Model(np.ones(6), A, [1, 1, 0, 0], [1, 1, 2, 1], upper=1)
    program = IntegerProgram(model.continuous(), np.ones(6, np.bool_))
    assert presolving._probing_order(program).tolist() == [4, 3, 0, 2, 1, 5]


@pytest.mark.parametrize("cost", [1e-10, 1e-12, 1e-14])
def test_a_faint_cost_on_an_endless_column_is_never_optimal(cost):
    c, A, upper = [-1, -cost, -1], [[2, 0, 2]], [1, np.inf, 1]
    model = pf.Model(c, A, row_upper=3, upper=upper, integer=True)
    assert pf.solve(model).status == "unbounded"
    assert pf.solve(replace(model, sos=[pf.SOS(1, [0, 1])])).status in ("unbounded", "stalled")


@pytest.mark.parametrize("gain", [1e-7, 1e-9])
def test_a_ray_on_which_the_costs_nearly_cancel_is_found(gain):
    A, upper = [[2, 2, 0, 0], [1, 0, -1, 1], [0, 1, 1, -2]], [1, 1, np.inf, np.inf]
    model = pf.Model([-3, -2, 1, -1 - gain], A, row_upper=[3, 1, 5], upper=upper, integer=True)
    assert pf.solve(model).status == "unbounded"
