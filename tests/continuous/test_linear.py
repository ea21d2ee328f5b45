"""Which method a model gets, by the predicted cost of its factor."""

import numpy as np
import pytest

from pathfollow_cli import Model, Options, read, verify
from pathfollow_cli.continuous import linear, solver
from pathfollow_cli.events import Rerouted, Restarted
from pathfollow_cli.linalg.cholesky import ldl
from pathfollow_cli.linalg.kkt import newton
from pathfollow_cli.path.default import method
from pathfollow_cli.runtime import machine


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
def test_a_costly_factor_gives_the_simplex_a_turn_if_a_vertex_is_wanted(
    model, monkeypatch, is_slow
):
    monkeypatch.setattr(linear, "COSTLY", (0, 0))
    monkeypatch.setattr(linear, "TRIAL_ITERATIONS", 0 if is_slow else 1e3)
    solution, reasons = run(model)
    assert verify(model, solution).passed
    assert (len(reasons), solution.iterations > 0) == (1 + is_slow, is_slow)
    assert run(model, linear_solver="cholesky")[1] == run(model, crossover="off")[1] == []


def test_a_large_model_steps_past_the_tolerance_only_ahead_of_crossover(model, monkeypatch):
    usual, _ = run(model, tol=1e-3)
    interior, _ = run(model, tol=1e-3, crossover="off")
    monkeypatch.setattr(method, "ROWS_PER_EXTRA_STEP", 30)
    sharper, reasons = run(model, tol=1e-3)
    assert (sharper.iterations, reasons) == (usual.iterations + 2, [])
    assert sharper.objective == pytest.approx(usual.objective)
    assert run(model, tol=1e-3, crossover="off")[0].iterations == interior.iterations
    limited, _ = run(model, tol=1e-3, max_iter=usual.iterations + 1)
    assert (limited.status, limited.basis is None) == ("optimal", False)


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
