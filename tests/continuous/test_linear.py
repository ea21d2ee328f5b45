"""Which method a model gets, by the predicted cost of its factor."""

import numpy as np
import pytest

from pathfollow_cli import Model, Options, read, verify
from pathfollow_cli.continuous import linear, solver
from pathfollow_cli.events import Rerouted, Restarted
from pathfollow_cli.linalg.cholesky import ldl
from pathfollow_cli.linalg.kkt import newton
from pathfollow_cli.runtime import machine
from pathfollow_cli.runtime.monitor import Monitor
from pathfollow_cli.simplex.work_limit import WorkLimit


@pytest.fixture
def model(rng):
    return Model(-rng.random(90), rng.random((60, 90)), row_upper=1)


def run(model, **options):
    events = []
    solution = solver.run(model, Options(**options), events.append)
    return solution, [event.reason for event in events if isinstance(event, Rerouted | Restarted)]


def test_an_ordinary_model_stays_on_the_path(model):
    solution, reasons = run(model)
    assert (solution.iterations > 0, reasons) == (True, [])


@pytest.mark.parametrize(("trial", "turns"), [(np.inf, 1), (0, 2)])
def test_a_prohibitive_factor_gives_the_simplex_a_turn(model, monkeypatch, trial, turns):
    monkeypatch.setattr(linear, "PROHIBITIVE", (0, 0))
    monkeypatch.setattr(linear, "TRIAL_ITERATIONS", trial)
    solution, reasons = run(model)
    assert verify(model, solution).passed
    assert (len(reasons), solution.iterations > 0) == (turns, turns == 2)
    assert run(model, linear_solver="cholesky")[1] == []


def test_a_factor_that_does_not_fit_gives_way_to_the_simplex(model, monkeypatch):
    def refuse(size):
        raise MemoryError

    monkeypatch.setattr(ldl, "require_memory", refuse)
    solution, (reason,) = run(model)
    assert verify(model, solution).passed
    assert "could not allocate the factor" in reason
    assert run(model, linear_solver="cholesky")[0].status == "memory_limit"
    monkeypatch.setattr(machine, "available_memory", lambda: 1)
    assert run(model)[0].status == "memory_limit"


@pytest.mark.parametrize("name", ["var-smallemery-m6j6.mps", "pypsa-model-energy.lp"])
def test_a_start_that_is_too_small_costs_few_iterations(name, models):
    solution, reasons = run(read(models / f"modern/{name}.gz", relax=True), crossover="off")
    assert (solution.status, reasons) == ("optimal", [])
    assert solution.iterations < 50


@pytest.mark.parametrize("is_slow", [False, True])
def test_a_costly_factor_gives_the_simplex_a_turn_while_its_pivots_are_cheap(
    model, monkeypatch, is_slow
):
    monkeypatch.setattr(linear, "COSTLY", (0, 0))
    monkeypatch.setattr(linear, "CHEAP_PIVOT_ITERATIONS", 0.01 if is_slow else 1e3)
    solution, reasons = run(model)
    assert verify(model, solution).passed
    assert (len(reasons), solution.iterations > 0) == (1 + is_slow, is_slow)
    assert run(model, linear_solver="cholesky")[1] == run(model, crossover="off")[1] == []


def test_a_budget_is_spent_early_if_it_cannot_cover_the_pivots_expected():
    limit = WorkLimit(monitor := Monitor(Options()), 100, expected_pivots=1000)
    limit.spend(30)
    monitor.pivots = 300
    assert not limit.is_spent
    monitor.pivots = 200
    assert limit.is_spent
    monitor.pivots = 5000
    limit.spend(71)
    assert limit.is_spent


def test_the_vectors_of_an_iteration_must_fit_beside_the_factor(model, monkeypatch):
    monkeypatch.setattr(machine, "available_memory", lambda: 1e12)
    monkeypatch.setattr(newton, "VECTOR_BYTES", 1e12)
    solution, (reason,) = run(model)
    assert (solution.status, solution.iterations) == ("optimal", 0)
    assert "could not allocate the factor" in reason


@pytest.mark.parametrize(("crossover", "status"), [("auto", "optimal"), ("on", "memory_limit")])
def test_the_optimum_is_kept_if_crossover_would_not_fit(model, monkeypatch, crossover, status):
    vertex, _ = run(model)
    monkeypatch.setattr(machine, "available_memory", lambda: 1e12)
    monkeypatch.setattr(linear, "SIMPLEX_BYTES", (1e12, 0, 0))
    solution, _ = run(model, crossover=crossover)
    assert (solution.status, solution.basis, solution.pivots) == (status, None, 0)
    assert solution.objective == pytest.approx(vertex.objective)
    assert "not a vertex" in solution.message
    assert "memory" in solution.message
