"""No wrong verdict, and no giving up, where floating point makes that hard."""

from dataclasses import replace

import awkward
import numpy as np
import pytest
import scipy.sparse as sp
from awkward.disguises import disguised, side_by_side
from awkward.families import combined, fit, rare_event, trend
from awkward.oracle import exactly
from random_models import oracle, random_model

from pathfollow_cli import Model, Options, linprog, read, solve, verify
from pathfollow_cli.continuous import exact_resolve, solver
from pathfollow_cli.events import Restarted
from pathfollow_cli.linalg.sparse.scaling import scale_factors
from pathfollow_cli.options import CROSSOVERS

BOUNDS = ("row_lower", "row_upper", "lower", "upper")
THIRDS = Model([1, 2, 3], [[1, 1, 1], *np.eye(3)], [1, 0, 0, 0], [1, *[0.33333333] * 3])


def test_the_oracle_agrees_with_highs_on_ordinary_models(rng):
    for _ in range(60):
        model = random_model(rng)
        case, (status, objective) = exactly(model), oracle(model)
        assert case.status == status
        assert objective is None or float(case.objective) == pytest.approx(objective, abs=1e-7)


@pytest.mark.parametrize("options", [{}, {"method": "simplex"}, {"crossover": "off"}], ids=str)
def test_a_sample(options):
    seeds = [*range(8, 74), 74, 151, 1625, 2461]
    assert [fault for seed in seeds if (fault := awkward.fault(seed, **options))] == []


def test_size_is_no_cliff(rng):
    blocks = side_by_side(rng, combined, 30)
    model = Model(
        np.tile(blocks.model.c, 20),
        sp.block_diag([blocks.model.A] * 20),
        *(np.tile(getattr(blocks.model, name), 20) for name in BOUNDS),
    )
    assert sum(model.A.shape) > 6000
    assert solve(model).status == blocks.status


@pytest.mark.parametrize("crossover", ["auto", "off"])
def test_a_tiny_optimum_has_its_digits(crossover, rng):
    cases = [rare_event(rng) for _ in range(30)]
    tiny = [case for case in cases if case.objective < 1e-7]
    assert len(tiny) > 3
    for case in tiny:
        found = solve(case.model, Options(crossover=crossover)).objective
        assert found == pytest.approx(float(case.objective), rel=1e-6, abs=0)


def test_negligible_entries_do_not_change_the_scaling(rng):
    A = rng.integers(1, 9, (8, 8)) * ((rng.random((8, 8)) < 0.4) | np.eye(8, dtype=bool))
    dusty = np.where(A == 0, 1e-20, A)
    clean, found = (np.concatenate(scale_factors(Model(A[0], M).A)) for M in (A, dusty))
    assert found.tolist() == clean.tolist()


@pytest.mark.parametrize("method", ["auto", "simplex"])
def test_a_model_that_is_feasible_within_the_given_tolerance(method):
    for tol in (1e-4, 1e-6):
        solution = solve(THIRDS, Options(method=method, tol=tol))
        assert (solution.status, solution.objective) == ("optimal", pytest.approx(2, rel=tol))
        assert verify(THIRDS, solution, tol=tol).passed
    assert solve(THIRDS, Options(method=method, tol=1e-10)).status == "infeasible"
    short = replace(THIRDS, row_upper=[1, 0.333, 0.333, 0.333])
    assert solve(short, Options(method=method, tol=1e-6)).status == "infeasible"


def test_that_comes_with_a_warning():
    (warning,) = solve(THIRDS, Options(method="simplex", tol=1e-6)).warnings
    assert "less than the tolerance of 1e-06" in warning
    crossed = Model([1], lower=1 + 1e-9, upper=1)
    assert solve(crossed).status == "infeasible"
    assert solve(crossed, Options(tol=1e-6)).warnings == (warning,)


@pytest.mark.parametrize("name", ["calliope-national", "calliope-urban"])
def test_capacity_models_need_one_attempt(name, models):
    events = []
    solution = solver.run(read(models / f"relaxations/{name}.lp.gz"), Options(), events.append)
    assert solution.status == "optimal"
    assert not any(isinstance(event, Restarted) for event in events)


@pytest.mark.parametrize(
    "options", [{"crossover": c} for c in CROSSOVERS] + [{"method": "simplex"}], ids=str
)
@pytest.mark.parametrize(
    "model",
    [
        Model([1], [[3], [3]], [6, -np.inf], [6, 5.999993]),
        Model([1], lower=2 + 1e-7, upper=2),
        THIRDS,
    ],
)
def test_every_route_finds_that_vertex_and_warns(model, options):
    solution = solve(model, Options(tol=1e-4, **options))
    assert (solution.status, solution.objective) == ("optimal", pytest.approx(2, rel=1e-4))
    assert (solution.basis is None) == (options.get("crossover") == "off")
    assert solution.warnings or solution.residuals.primal <= 1e-8
    assert verify(model, solution, tol=1e-4).passed


def test_linprog_passes_the_warning_on():
    with pytest.warns(UserWarning, match="less than the tolerance"):
        assert linprog([1], [[3]], [5.999993], [[3]], [6], options={"tol": 1e-4}).success


@pytest.mark.parametrize("options", [{}, {"crossover": "off"}, {"method": "simplex"}], ids=str)
@pytest.mark.parametrize(("start", "power"), [(2000, 4), (1990, 5), (2000, 7), (100_000, 3)])
def test_a_fit_beyond_the_reach_of_doubles(start, power, options, rng):
    for _ in range(3):
        model = fit(rng, np.vander(start + np.arange(power + 5.0), power + 1))
        case = disguised(rng, exactly(model))
        found = solve(case.model, Options(**options))
        assert (found.status, found.warnings) == ("optimal", ())
        assert found.objective == pytest.approx(float(case.objective), rel=1e-9)
        assert verify(case.model, found).passed


def test_a_fit_that_is_too_large_to_confirm_says_so(rng, monkeypatch):
    monkeypatch.setattr(exact_resolve, "BUDGET", 0)
    found = solve(fit(rng, np.vander(1990 + np.arange(10.0), 6)), Options(method="simplex"))
    assert (found.status, found.warnings) == ("optimal", (exact_resolve.UNCONFIRMED,))


def test_a_vertex_that_is_refuted_is_no_optimum(rng, monkeypatch):
    monkeypatch.setattr(exact_resolve, "BUDGET_ONCE_REFUTED", 0)
    case = exactly(fit(rng, np.vander(1990 + np.arange(12.0), 8)))
    assert solve(case.model, Options(method="simplex")).status == "stalled"


def test_fits_side_by_side_do_not_go_round_in_circles(rng):
    case = side_by_side(rng, trend, 60)
    found = solve(case.model)
    assert found.objective == pytest.approx(float(case.objective), rel=1e-7)
    assert found.pivots < 5 * sum(case.model.A.shape)


@pytest.mark.parametrize("method", ["auto", "simplex"])
def test_a_far_vertex_replaces_an_interior_point_that_it_refutes(method):
    """A reduced cost far below the tolerance acts over a distance of 1e13."""
    A = [
        [2, 0, 3, 0, 0],
        [0, -6, -1e11, 0, 0],
        [0, 0, 9, 0, -2],
        [0, -9, 0, 0, 0],
        [-3, 0, 0, 6, 4],
    ]
    rows = [14, -np.inf, 16, -np.inf, -16], [1e15, 2 - 3e11, 16, 14, 1e15]
    columns = [-np.inf, -np.inf, 0, -3, 0], [8, np.inf, np.inf, 0, np.inf]
    model = Model([1e-12, 2, 0, 1, 0], A, *rows, *columns)
    right = float(exactly(model).objective)
    assert solve(model, Options(method=method)).objective == pytest.approx(right)


@pytest.mark.parametrize("size", [1e9, 1e10, 1e12, 1e15])
@pytest.mark.parametrize("share", [1e-14, 1e-13, 1.9e-13, 2.5e-13, 1e-12, 1e-11])
def test_every_narrow_contradiction_has_a_verdict(size, share):
    model = Model([1, 1], np.ones((2, 2)), [size * (1 + share), -np.inf], [np.inf, size])
    solution = solve(model)
    assert verify(model, solution).passed
    assert share < 1e-12 or solution.status == "infeasible"
