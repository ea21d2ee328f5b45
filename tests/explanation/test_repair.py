import json
from dataclasses import replace

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.optimize import LinearConstraint, milp

import pathfollow_cli as pf

INF = np.inf
pytestmark = pytest.mark.filterwarnings("ignore:Unrecognized options")


def moves(found):
    return {(c.name, c.side): (c.value, pytest.approx(c.to)) for c in found.changes}


def by_highs(model, bounds=False):
    """The least total and the best objective, from an elastic model with a row for each limit.

    At its default tolerances, its total for an ill-conditioned model is off by up to 3e-5.
    """
    n = len(model.c)
    G = sp.vstack([model.A, sp.eye_array(n)] if bounds else [model.A], format="csr")
    lower, upper = np.r_[model.row_lower, model.lower], np.r_[model.row_upper, model.upper]
    b = np.r_[lower[: G.shape[0]], -upper[: G.shape[0]]]
    G, b = sp.vstack([G, -G], format="csr")[np.isfinite(b)], b[np.isfinite(b)]
    rows = [LinearConstraint(sp.hstack([G, sp.eye_array(len(b))]), b)]
    box = np.full((2, n), [[-INF], [INF]]) if bounds else (model.lower, model.upper)
    common = {
        "bounds": (np.r_[box[0], np.zeros(len(b))], np.r_[box[1], np.full(len(b), INF)]),
        "integrality": np.r_[
            np.broadcast_to(model.integer is not None and model.integer, n), 0 * b
        ],
        "options": {"mip_rel_gap": 0}
        | {f"{k}_feasibility_tolerance": 1e-10 for k in ("primal", "dual")},
    }
    total = np.r_[np.zeros(n), np.ones(len(b))]
    least = milp(total, constraints=rows, **common).fun
    rows.append(LinearConstraint(total, ub=least))
    best = milp(np.r_[model.sign * model.c, 0 * b], constraints=rows, **common).fun
    return least, None if best is None else model.sign * best + model.constant


@pytest.mark.parametrize(("integer", "bounds"), [(False, False), (False, True), (True, False)])
def test_the_total_and_the_objective_are_those_of_highs(integer, bounds, rng):
    for _ in range(25):
        A, lower = rng.integers(-3, 4, (6, 4)), rng.integers(-4, 9, 6)
        upper = lower + rng.choice([-1, 0, 2, INF], 6)
        kinds = {"integer": integer & (rng.random(4) < 0.7), "maximize": rng.random() < 0.5}
        model = pf.Model(rng.integers(-5, 6, 4), A, lower, upper, 0, 3, constant=2, **kinds)
        found = pf.repair(model, bounds=bounds, gap=0)
        assert (found.total, found.objective) == pytest.approx(by_highs(model, bounds), abs=1e-4)
        assert pf.solve(found.model).objective == pytest.approx(found.objective, 1e-4, 1e-5)


def test_each_infeasible_netlib_model_is_repaired(models):
    folder = models / "infeasible"
    for name in json.loads((folder / "expected.json").read_text()):
        model = pf.read(folder / name)
        found, (least, _) = pf.repair(model), by_highs(replace(model, c=0 * model.c))
        assert found.total == pytest.approx(least, 1e-6, 1e-6), name
        assert pf.solve(replace(found.model, c=0 * model.c)).status == "optimal", name


SHOP = pf.Model(
    [-1, -1],
    [[2, 5], [1, 0], [0, 1]],
    [-INF, 12, 4],
    [40, INF, INF],
    row_names=["hours[1]", "order[1]", "order[2]"],
)


def test_patterns_choose_what_moves():
    assert moves(pf.repair(SHOP)) == {("order[2]", "lower"): (4, 3.2)}
    assert moves(pf.repair(SHOP, keep="order*")) == {("hours[1]", "upper"): (40, 44)}
    assert moves(pf.repair(SHOP, only=["*[1]"], keep="h*")) == {("order[1]", "lower"): (12, 10)}
    assert pf.repair(SHOP, keep="*").status == "infeasible"


@pytest.mark.parametrize("choice", [{"only": "ordre*"}, {"keep": "ordre*"}, {"only": "x1"}])
def test_a_pattern_that_chooses_nothing_is_refused(choice):
    with pytest.raises(pf.OptionError, match="matches"):
        pf.repair(SHOP, **choice)


def test_a_feasible_model_has_no_changes():
    found = pf.repair(replace(SHOP, row_upper=[50, INF, INF]))
    assert (found.status, found.total, found.changes, found.objective) == ("optimal", 0, (), -19)


def test_crossed_column_bounds_need_leave_to_move():
    model = pf.Model([1], lower=3, upper=1)
    assert pf.repair(model).status == "infeasible"
    assert moves(pf.repair(model, bounds=True)) == {("x1", "lower"): (3, 1)}


def test_a_binary_stays_binary():
    model = pf.Model([0], [[10]], 30, upper=1, integer=True)
    assert moves(pf.repair(model, bounds=True)) == {("r1", "lower"): (30, 10)}


def test_an_indicator_row_that_can_be_off_need_not_move():
    indicators = [pf.Indicator(0, 1)]
    parts = {"upper": 1, "integer": [0, 1], "indicators": indicators}
    model = pf.Model([0, 0], [[1, 0], [0, 1]], [7, 1], [6, INF], **parts)
    assert moves(pf.repair(model)) == {("r2", "lower"): (1, 0)}
    assert moves(pf.repair(model, keep="r2")) == {("r1", "lower"): (7, 1)}


def test_a_quadratic_objective_chooses_among_the_least_repairs():
    found = pf.repair(pf.Model([-4], [[1], [1]], [3, -INF], [INF, 1], Q=[[2]]))
    assert (found.total, found.objective, found.x[0]) == pytest.approx((2, -4, 2), 1e-6)


def test_an_objective_may_be_unbounded_after_the_repair():
    found = pf.repair(pf.Model([0, -1], [[1, 0]], row_upper=-2))
    assert (found.status, found.total, found.objective) == ("unbounded", 2, None)


def test_a_time_limit_is_a_status():
    found = pf.repair(SHOP, time_limit=0)
    assert (found.status, found.total, found.model) == ("time_limit", None, None)


@pytest.mark.parametrize(("size", "miss"), [(1e9, 0.005), (1e12, 0.5)])
def test_a_small_miss_of_a_large_limit_is_a_change(size, miss):
    model = pf.Model([1], [[1], [1]], [size + miss, -INF], [INF, size])
    found = pf.repair(model)
    assert found.total == pytest.approx(miss, 0.01)
    assert pf.solve(found.model).status == "optimal"
    assert all(remedy.to != remedy.value for remedy in pf.explain(model).remedies)


def test_a_refusal_names_the_column_of_the_model():
    model = pf.Model([0], [[1]], row_upper=-1, Q=[[-1]], lower=-INF, column_names=["flow"])
    with pytest.raises(pf.InputError, match="'flow'"):
        pf.repair(model)
