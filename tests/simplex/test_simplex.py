"""The simplex method on its own: verdicts, bases, and models that make it cycle or stall."""

import json
from dataclasses import replace

import numpy as np
import pytest
from last_bit import permuted
from random_models import disguised, oracle, random_model
from vertices import assert_is_vertex, highs_from_basis

from pathfollow_cli import verify
from pathfollow_cli.continuous.solver import run
from pathfollow_cli.events import Pivoting
from pathfollow_cli.formats import read
from pathfollow_cli.model import Model
from pathfollow_cli.options import Options

RAW = Options(method="simplex", presolve=False)
# With the textbook rules the primal method cycles on each, and the dual method on its dual.
CYCLING = {
    "Beale": Model(
        [-0.75, 150, -0.02, 6],
        [[0.25, -60, -0.04, 9], [0.5, -90, -0.02, 3], [0, 0, 1, 0]],
        row_upper=[0, 0, 1],
    ),
    "Kuhn": Model(
        [-2, -3, 1, 12], [[-2, -9, 1, 9], [1, 3, -1, -6], [2, 3, -1, -12]], row_upper=[0, 0, 2]
    ),
    "Hall and McKinnon": Model(
        [-2.3, -2.15, 13.55, 0.4], [[0.4, 0.2, -1.4, -0.2], [-7.8, -1.4, 7.8, 0.4]], row_upper=0
    ),
}


def assert_solves(model, options, status, objective):
    solution = run(model, options)
    assert (solution.status, solution.iterations) == (status, 0)
    assert verify(model, solution).passed
    if status == "optimal":
        assert solution.objective == pytest.approx(objective, rel=1e-8, abs=1e-8)
    return solution


@pytest.mark.parametrize("presolve", [True, False])
def test_small_degenerate_models_of_every_status(presolve, rng):
    options = replace(RAW, presolve=presolve)
    for _ in range(100):
        model = random_model(rng, largest=20)
        answer = oracle(model)
        solution = assert_solves(model, options, *answer)
        if solution.status == "optimal":
            assert_is_vertex(model, solution)
        assert_solves(disguised(rng, model), options, *answer)


@pytest.mark.parametrize("name", CYCLING)
def test_no_cycling(name, rng):
    primal = CYCLING[name]
    dual = Model(primal.row_upper, primal.A.T, row_lower=-primal.c)
    for model in (primal, dual):
        for _ in range(4):
            assert assert_solves(permuted(rng, model), RAW, *oracle(model)).pivots < 20


def test_a_vertex_where_hundreds_of_rows_meet(rng):
    A = rng.integers(-1, 2, (400, 40)) * (rng.random((400, 40)) < 0.2)
    c = A.T @ (rng.random(400) < 0.2)
    solution = assert_solves(Model(c, A, row_lower=0, lower=-np.inf), RAW, "optimal", 0)
    assert solution.pivots < 2000


def test_a_long_step_flips_bounds_instead_of_pivoting(rng):
    value, weight = rng.uniform(1, 2, (2, 500))
    knapsack = Model(value, [weight], row_upper=100, upper=1, maximize=True)
    assert assert_solves(knapsack, RAW, *oracle(knapsack)).pivots <= 2


def test_a_limit_or_a_request_stops_it(rng):
    model = Model(-np.ones(300), rng.random((300, 300)), row_upper=1)
    assert run(model, replace(RAW, time_limit=0)).status == "time_limit"
    stopped = run(model, RAW, lambda event: isinstance(event, Pivoting))
    assert (stopped.status, stopped.basis) == ("interrupted", None)


@pytest.mark.parametrize("name", ["afiro", "boeing1", "degen2", "perold", "scsd8", "tuff"])
@pytest.mark.parametrize("method", ["auto", "simplex"])
def test_highs_takes_our_basis_for_optimal(method, name, models):
    model = read(models / f"netlib/{name}.mps.gz")
    solution = run(model, Options(method=method))
    status, pivots, objective = highs_from_basis(model, solution.basis)
    assert (status, pivots) == ("Optimal", 0)
    assert objective == pytest.approx(solution.objective, rel=1e-9)


def test_the_infeasible_reference_models(models):
    for name, expected in json.loads((models / "infeasible/expected.json").read_text()).items():
        model = read(models / "infeasible" / name)
        solution = run(model, Options(method="simplex"))
        assert solution.status in [expected["status"], *expected.get("also", [])], name
        assert verify(model, solution).passed, name
