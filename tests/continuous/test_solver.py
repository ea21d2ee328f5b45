"""The whole pipeline: verdicts, limits, and the way that it ends when it has no verdict."""

import json
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
from hard_models import FAMILIES
from numpy.testing import assert_allclose
from random_models import disagreements

from pathfollow_cli.candidates import Stop
from pathfollow_cli.continuous import driver, linear
from pathfollow_cli.continuous.solver import run
from pathfollow_cli.errors import OptionError
from pathfollow_cli.events import Iteration, Reformulated, Restarted, SystemChosen
from pathfollow_cli.formats import read
from pathfollow_cli.model import Model
from pathfollow_cli.options import Options
from pathfollow_cli.path.default import stopping
from pathfollow_cli.proof.certificates import farkas_evidence, ray_evidence
from pathfollow_cli.proof.optimality import Evaluator
from pathfollow_cli.runtime import machine
from pathfollow_cli.solution import CrossedBounds, Status

BAKERY = Model([3, 5], [[1, 0], [0, 2], [3, 2]], row_upper=[4, 12, 18], maximize=True)
RAW = Options(presolve=False)
INTERIOR = Options(crossover="off")
GPU = pytest.param(replace(RAW, linear_solver="cudss"), marks=pytest.mark.gpu)
SIMPLEX = Options(method="simplex")


def assert_proven(model, solution, status, objective=None):
    assert solution.status == status
    evaluator = Evaluator(model)
    if status == "optimal":
        assert solution.objective == pytest.approx(objective, rel=1e-6, abs=1e-6)
        assert evaluator.assess(solution.x, solution.duals).residuals.worst <= 1e-8
    elif status == "unbounded":
        assert ray_evidence(evaluator, solution.certificate.columns).is_proof
        assert evaluator.infeasibility(solution.x).max(initial=0) <= 1e-8
    elif not isinstance(solution.certificate, CrossedBounds):
        assert farkas_evidence(evaluator, solution.certificate.rows).is_proof


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("options", [Options(), RAW, Options(method="textbook")])
def test_duals_are_rates_of_change_in_either_sense(sign, options):
    solution = run(replace(BAKERY, c=sign * BAKERY.c, maximize=sign > 0), options)
    assert_allclose(solution.x, [2, 6], atol=1e-6)
    assert_allclose(solution.activities, [2, 12, 18], atol=1e-6)
    assert_allclose(solution.duals, [0, sign * 1.5, sign], atol=1e-6)
    assert_allclose(solution.reduced_costs, 0, atol=1e-6)


@pytest.mark.parametrize(
    "options",
    [Options(), RAW, replace(RAW, linear_solver="splu"), INTERIOR, SIMPLEX, GPU],
    ids=["default", "raw", "splu", "interior", "simplex", "cudss"],
)
def test_numerics_cases(options, cases):
    for name, expected in json.loads((cases / "numerics/expected.json").read_text()).items():
        model = read(cases / "numerics" / name)
        assert_proven(model, run(model, options), expected["status"], expected.get("objective"))


@pytest.mark.parametrize(
    "options", [Options(), INTERIOR, SIMPLEX, GPU], ids=["default", "off", "simplex", "cudss"]
)
@pytest.mark.parametrize("family", FAMILIES)
def test_hard_families(family, options):
    for seed in range(8):
        model, status, objective = family(np.random.default_rng(seed))
        solution = run(model, replace(options, presolve=seed % 2 == 0))
        assert_proven(model, solution, status, objective)


@pytest.mark.parametrize("options", [Options(), RAW])
def test_a_tiny_cost_counts_beside_ordinary_ones(options):
    model = Model([1e-10, -1], [[1, 1]], row_lower=1, upper=[1e15, np.inf], maximize=True)
    assert_proven(model, run(model, options), "optimal", 1e5)
    model = replace(model, upper=np.inf)
    assert_proven(model, run(model, options), "unbounded")


def test_random_models_agree_with_highs():
    assert [fault for seed in range(200) for fault in disagreements(seed)] == []


@pytest.mark.parametrize("attempt", linear.BARRIER_RUNS[1:], ids=lambda attempt: attempt[0])
def test_each_further_attempt_works_on_its_own(attempt, cases, monkeypatch):
    monkeypatch.setattr(linear, "BARRIER_RUNS", [attempt])
    monkeypatch.setattr(linear, "find_vertex", pytest.fail)
    infeasible = read(cases / "numerics/disconnected_network.mps")
    infeasible = replace(infeasible, upper=0.01)
    assert_proven(infeasible, run(infeasible, INTERIOR), "infeasible")
    assert_proven(BAKERY, run(BAKERY, INTERIOR), "optimal", 36)


@pytest.mark.parametrize("options", [Options(), INTERIOR])
def test_a_wrong_postsolve_is_caught_and_the_model_solved_again(options, monkeypatch):
    real = driver.presolve
    monkeypatch.setattr(
        driver, "presolve", lambda model: real(replace(model, c=np.array([5.0, 1])))
    )
    events = []
    assert_proven(BAKERY, run(BAKERY, options, events.append), "optimal", 36)
    assert any(isinstance(event, Restarted) for event in events)


@pytest.mark.parametrize(
    ("options", "listener", "status", "iterations"),
    [
        (replace(RAW, max_iter=2), None, "iteration_limit", 2),
        (replace(RAW, time_limit=0), None, "time_limit", 0),
        (RAW, lambda event: isinstance(event, Iteration), "interrupted", 1),
    ],
)
def test_a_limit_returns_the_best_point_so_far(options, listener, status, iterations):
    solution = run(BAKERY, options, listener)
    assert (solution.status, solution.iterations) == (status, iterations)
    assert solution.message
    assert solution.residuals == Evaluator(BAKERY).assess(solution.x, solution.duals).residuals


@pytest.mark.parametrize(
    "settings",
    [
        {"tol": "1"},
        {"max_iter": None},
        {"threads": 1.5},
        {"time_limit": np.nan},
        {"presolve": "no"},
    ],
)
def test_a_senseless_option_is_named(settings):
    with pytest.raises(OptionError, match=next(iter(settings))):
        Options(**settings)


def test_a_model_refuses_what_it_would_misread():
    with pytest.raises(ValueError, match="masked"):
        Model(np.ma.array([1.0, 2.0], mask=[False, True]))
    with pytest.raises(ValueError, match="maximize"):
        Model([1.0], maximize="min")


def test_no_memory_for_the_factor_is_a_status(monkeypatch):
    monkeypatch.setattr(machine, "available_memory", lambda: 1)
    solution = run(BAKERY, RAW)
    assert solution.status == "memory_limit"
    assert "nonzeros" in solution.message


@pytest.mark.parametrize("name", ["fit1p", "fit2p", "seba", "israel"])
def test_dense_columns_stay_out_of_the_normal_equations(name, models):
    model, events = read(models / f"netlib/{name}.mps.gz"), []
    assert run(model, RAW, events.append).status == "optimal"
    chosen = next(event for event in events if isinstance(event, SystemChosen))
    longest = np.diff(model.A.indptr).max()
    assert chosen.factor_nonzeros < longest**2 / 2


def test_a_further_attempt_says_how_to_restore_its_iterates(monkeypatch):
    monkeypatch.setattr(linear, "find_vertex", lambda *_: Stop(Status.STALLED))
    monkeypatch.setattr(stopping, "COLLAPSED", 1e12)
    events = []
    run(BAKERY, INTERIOR, events.append)
    reasons = [reason for reason, *_ in linear.BARRIER_RUNS[1:]]
    following = [b for a, b in pairwise(events) if isinstance(a, Restarted) and a.reason in reasons]
    assert [type(event) for event in following] == [Reformulated] * len(reasons)


@pytest.mark.parametrize("start", [2, np.int64(2), np.float32(2)])
def test_any_real_number_will_do_as_a_start(start):
    assert run(BAKERY, Options(method="textbook", start=start)).status == "optimal"


def test_an_objective_that_overflows_both_ways_is_no_crash():
    inf, A = np.inf, np.zeros((7, 5))
    A[[0, 2, 2, 3, 4, 5, 5, 5], [4, 0, 4, 1, 1, 0, 2, 4]] = [3, -3, 2, -1, -1, 2, 3, -1]
    A *= 1e-150
    A[1, 2], A[3, 3] = 3, 1
    rows = [-inf, -inf, 1, -inf, -inf, -2, -inf], [-3, -1, 1, 2, 3, -2, -2]
    columns = [0, -inf, -inf, 0, -inf], [inf, 5, 5, inf, inf]
    model = Model(1e200 * np.array([-3, 2, 1, 2, -3]), A, *rows, *columns)
    assert run(model, Options()).status in ("infeasible", "stalled", "diverged")


def test_an_option_is_checked_as_the_double_that_it_becomes():
    assert Options(method="textbook", big_m=10**400).big_m > 1e308
    with pytest.raises(OptionError, match="above 0"):
        Options(tol=Fraction(1, 10**400))
