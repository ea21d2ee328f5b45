"""Whole solves with cuDSS."""

import gc

import numpy as np
import pytest
from random_models import random_model

import pathfollow_cli as pf
from benchmarks.models.power_system import power_system
from pathfollow_cli import dispatch
from pathfollow_cli.events import Iteration, SystemChosen, Working
from pathfollow_cli.runtime import background

pytestmark = pytest.mark.gpu


def solved(model, linear_solver="cudss", stops=lambda event: False, **options):
    """With the names of the factorisations that were used."""
    events, options = [], pf.Options(linear_solver=linear_solver, **options)
    solution = dispatch.run(model, options, lambda event: events.append(event) or stops(event))
    return solution, {event.solver for event in events if isinstance(event, SystemChosen)}


@pytest.fixture(scope="module")
def power():
    """It has dense columns."""
    return power_system(6, 168, seed=0)


def test_the_path_is_the_processors(power):
    (ours, used), (theirs, _) = (solved(power, name, crossover="off") for name in ("cudss", "auto"))
    assert (ours.status, used, ours.warnings) == ("optimal", {"cuDSS"}, ())
    assert ours.objective == pytest.approx(theirs.objective, rel=1e-7)
    assert abs(ours.iterations - theirs.iterations) <= 4


def test_random_models_get_the_processors_verdicts(rng):
    for _ in range(30):
        model = random_model(rng)
        ours, theirs = (solved(model, name, presolve=False)[0] for name in ("cudss", "cholesky"))
        assert ours.status == theirs.status
        assert (ours.objective or 0) == pytest.approx(theirs.objective or 0, rel=1e-7, abs=1e-7)


def test_a_quadratic_program_with_no_rows():
    model = pf.Model([-3, 0], lower=-np.inf, Q=[[2, 1], [1, 2]])
    solution, used = solved(model)
    assert used == {"cuDSS"}
    assert solution.x == pytest.approx([2, -1])


def test_limits_leave_the_best_point(power):
    solution, _ = solved(power, max_iter=3)
    assert (solution.status, solution.iterations) == ("iteration_limit", 3)
    assert np.isfinite(solution.x).all()
    assert solved(power, time_limit=0)[0].status == "time_limit"
    solution, _ = solved(power, stops=lambda e: isinstance(e, Iteration) and e.iteration == 2)
    assert (solution.status, solution.iterations) == ("interrupted", 3)


def test_a_long_call_runs_on_another_thread_and_can_be_left(power, monkeypatch):
    from pathfollow_cli.linalg.gpu import factor

    monkeypatch.setattr(factor, "PER_FLOP", background.BRIEF)
    assert solved(power)[0].status == "optimal"
    solution, _ = solved(power, stops=lambda e: isinstance(e, Working) and e.phase == "factorising")
    assert solution.status == "interrupted"


@pytest.mark.parametrize("method", ["auto", "textbook"])
def test_the_processor_takes_a_model_that_does_not_fit(method, cases):
    import cupy

    pool, model = cupy.get_default_memory_pool(), pf.read(cases / "textbook/three_rows.lp")
    pool.free_all_blocks()
    pool.set_limit(size=1)
    try:
        solution, used = solved(model, method=method, presolve=False)
    finally:
        pool.set_limit(size=0)
    assert solution.status == "optimal"
    assert "too large for the GPU" in solution.warnings[0]
    assert "cuDSS" not in used


def test_the_processor_takes_over_in_the_middle_of_a_run(power):
    import cupy

    pool = cupy.get_default_memory_pool()

    def exhaust(event):
        if isinstance(event, Iteration) and event.iteration == 3:
            pool.free_all_blocks()
            pool.set_limit(size=1)

    try:
        solution, used = solved(power, stops=exhaust)
    finally:
        pool.set_limit(size=0)
    assert (solution.status, used) == ("optimal", {"cuDSS", "supernodal LDL'"})
    assert "too large for the GPU" in solution.warnings[0]


def test_a_solve_gives_its_memory_back(power):
    import cupy

    gc.collect()
    pool = cupy.get_default_memory_pool()
    pool.free_all_blocks()
    before = pool.total_bytes()
    pf.solve(power, pf.Options(linear_solver="cudss"))
    assert pool.total_bytes() <= before + 1e5
