"""Quadratic programs. The oracle is the optimality conditions, in dense algebra."""

import io
from contextlib import suppress
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
import scipy.sparse as sp
from awkward import fault, quadratic
from numpy.testing import assert_allclose
from random_models import oracle, random_model

import pathfollow_cli as pf
from pathfollow_cli.answers.answer import encode
from pathfollow_cli.answers.saved_answer import read_answer
from pathfollow_cli.proof import convexity
from pathfollow_cli.solution import Ray

INF = np.inf
BOWL = pf.Model([-2, -6], [[1, 1]], row_upper=2, Q=[[2, -1], [-1, 2]])


def curved(rng, model):
    """With a Q that is diagonal, or of any rank."""
    n = len(model.c)
    F = rng.integers(-2, 3, (rng.integers(1, n + 2), n)) * (rng.random(n) < 0.7)
    Q = F.T @ F if rng.random() < 0.7 else np.diag(rng.integers(0, 3, n))
    return replace(model, Q=model.sign * Q)


def right_status(model):
    """A feasible model is unbounded if, and only if, it is so among the points with Qx fixed."""
    if oracle(replace(model, Q=None, c=0 * model.c))[0] == "infeasible":
        return "infeasible"
    zeros = np.zeros(len(model.c))
    sides = np.append(model.row_lower, zeros), np.append(model.row_upper, zeros)
    sides = (np.where(np.isinf(side), side, 0) for side in (*sides, model.lower, model.upper))
    return oracle(
        pf.Model(model.c, sp.vstack([model.A, model.Q]), *sides, maximize=model.maximize)
    )[0]


def assert_is_optimal(model, solution):
    A, Q, x, y = model.A.toarray(), model.Q.toarray(), solution.x, solution.duals
    values, prices = np.append(x, A @ x), model.sign * np.append(model.c + Q @ x - y @ A, y)
    lower, upper = np.append(model.lower, model.row_lower), np.append(model.upper, model.row_upper)
    assert_allclose(np.clip(values - prices, lower, upper), values, atol=1e-6)
    assert_allclose(solution.reduced_costs, model.sign * prices[: len(x)], atol=1e-9)
    assert_allclose(solution.objective, (model.c + Q @ x / 2) @ x + model.constant, atol=1e-9)
    is_held = np.abs(solution.reduced_costs) > 1e-5
    assert ((x == model.lower) | (x == model.upper))[is_held].all()


@pytest.mark.parametrize("presolve", [True, False])
def test_random_models(rng, presolve):
    statuses = []
    for _ in range(150):
        model = curved(rng, random_model(rng))
        if model.Q is None:
            continue
        solution = pf.solve(model, pf.Options(presolve=presolve))
        assert solution.status == right_status(model)
        saved = read_answer(io.BytesIO(encode(model, solution, 0)), model).solution
        assert pf.verify(model, saved).passed
        if solution.status == "optimal":
            assert solution.basis is None
            assert_is_optimal(model, solution)
        statuses.append(solution.status)
    assert len(set(statuses)) == 3


@pytest.mark.parametrize(
    "linear_solver", ["cholesky", "splu", pytest.param("cudss", marks=pytest.mark.gpu)]
)
def test_least_squares_with_signs(rng, linear_solver):
    from scipy.optimize import nnls

    F, b = rng.normal(size=(60, 30)), rng.normal(size=60)
    solution = pf.solve(pf.Model(-b @ F, Q=F.T @ F), pf.Options(linear_solver=linear_solver))
    expected = nnls(F, b)[0]
    assert_allclose(solution.x, expected, atol=1e-10)
    assert ((solution.x == 0) == (expected == 0)).all()


@pytest.mark.parametrize("unit", [1e-6, 1, 1e6])
@pytest.mark.parametrize("worth", [1e-8, 1, 1e8])
def test_the_units_do_not_matter(unit, worth):
    scaled = replace(BOWL, c=BOWL.c * worth / unit, Q=BOWL.Q * worth / unit**2, row_upper=2 * unit)
    solution = pf.solve(scaled)
    assert_allclose([*solution.x / unit, solution.objective / worth], [1 / 3, 5 / 3, -25 / 3], 1e-8)


def test_the_model_checks_q():
    assert pf.Model([1, 1], Q=np.zeros((2, 2))).Q is None
    assert pf.Model([1, 1], Q=[[1, 0.1 + 0.2], [0.3, 1]]).Q[0, 1] == pytest.approx(0.3)
    for Q, words in (
        ([[1, 1], [0, 1]], "symmetric"),
        ([[1, 1]], "square"),
        ([[np.nan] * 2] * 2, "NaN"),
    ):
        with pytest.raises(ValueError, match=words):
            pf.Model([1, 1], Q=Q)


@pytest.mark.parametrize("small", [convexity.SMALL, 0])
def test_convexity(rng, small, monkeypatch):
    monkeypatch.setattr(convexity, "SMALL", small)
    n = 40
    F = sp.diags_array([1.0, -2.0, 1.0], offsets=[0, 1, 2], shape=(n - 2, n)).toarray()
    singular, units = F.T @ F, 10 ** rng.uniform(-4, 4, n)

    def solve(Q, **more):
        return pf.solve(pf.Model(np.ones(n), upper=1, Q=units[:, None] * Q * units, **more))

    assert solve(singular).warnings == ()
    assert solve(singular - 1e-7 * np.eye(n)).objective == 0
    for Q, more in ((singular - 0.1 * np.eye(n), {}), (singular, {"maximize": True})):
        with pytest.raises(pf.InputError, match=r"convex.*column 'x\d+'"):
            solve(Q, **more)
    with pytest.raises(pf.InputError, match="column 'x1'"):
        pf.solve(pf.Model([0, 0], Q=[[0, 1e-9], [1e-9, 1]]))


@pytest.mark.parametrize("exact", [False, True])
def test_verify_takes_q_into_account(exact):
    solution = pf.solve(BOWL)
    assert pf.verify(BOWL, solution, exact=exact).passed
    assert not pf.verify(replace(BOWL, Q=1.01 * BOWL.Q), solution, exact=exact).passed
    saddle = pf.Model([0, 0], lower=-1, upper=1, Q=[[1, 2], [2, 1]])
    stationary = pf.Solution(pf.Status.OPTIMAL, 0.0, np.zeros(2), duals=np.zeros(0))
    assert "not convex" in pf.verify(saddle, stationary, exact=exact).fault
    ray = pf.Solution(pf.Status.UNBOUNDED, x=np.zeros(1), certificate=Ray(np.ones(1)))
    assert "along the ray" in pf.verify(pf.Model([-1], Q=[[1e-9]]), ray, exact=exact).fault


@pytest.mark.parametrize(
    "options",
    [
        {"ranging": True},
        {"exact": True},
        {"crossover": "on"},
        {"method": "simplex"},
        {"method": "affine"},
    ],
    ids=str,
)
def test_what_needs_a_basis_is_for_linear_programs(options):
    with pytest.raises(ValueError, match="is for linear programs"):
        pf.solve(BOWL, pf.Options(**options))


def test_explain():
    assert len(pf.explain(replace(BOWL, row_upper=-1)).members) == 3
    trough = pf.Model([-1, -1, -1], Q=[[1, -1, 0], [-1, 1, 0], [0, 0, 1]])
    assert pf.explain(trough).ray == pytest.approx({"x1": 1, "x2": 1})


def test_a_large_q_is_held_to_the_same_standard():
    Q = np.ones((300, 300))
    for entries in ([1.001, 1, 1], [0.999, 1, 1]):
        Q[[0, 0, 1], [1, 2, 2]] = Q[[1, 2, 2], [0, 0, 1]] = entries
        with pytest.raises(pf.InputError, match="not convex"):
            pf.solve(pf.Model(np.zeros(300), Q=Q))


def test_an_exact_fit_whose_constant_cancels(rng):
    F, x = 1e4 * rng.normal(size=(50, 8)), rng.random(8)
    b = F @ x
    model = pf.Model(-b @ F, Q=F.T @ F, constant=b @ b / 2)
    solution = pf.solve(model)
    assert (solution.status, solution.warnings) == ("optimal", ())
    assert_allclose(solution.x, x, 1e-9)
    assert pf.verify(model, solution).passed


def test_a_bound_with_no_price_is_reached():
    assert pf.solve(pf.Model([-2, 0], [[1, 1]], row_upper=5, Q=2 * np.eye(2))).x[1] == 0


def test_a_ray_beside_steep_curvature():
    bounds = {"lower": [-3, -INF, -1, -2, -4, -2], "upper": [INF, 0, INF, -1, -2, -2]}
    Q = 4e6 * np.outer(*2 * [[1, 1, 0, 0, 1, -1]])
    assert pf.solve(pf.Model([-3, 2, 2, -3, -2, 1], Q=Q, **bounds)).status == "unbounded"


def test_a_slight_ridge_on_a_linear_program(models):
    model = pf.read(models / "netlib/capri.mps.gz")
    solution = pf.solve(replace(model, Q=1e-9 * sp.eye_array(len(model.c))))
    assert solution.status == "optimal"
    assert 0 < solution.objective - pf.solve(model).objective < 1


def test_small_costs_decide_where_a_steep_q_is_flat():
    f = np.array([1.0, -2, 3])
    model = pf.Model([1, 0.5, -1], lower=-5, upper=5, Q=1e13 * np.outer(f, f))
    solution = pf.solve(model)
    assert (solution.status, solution.warnings) == ("optimal", ())
    assert_allclose([solution.objective, *solution.x], [-7.5, -5, 5, 5], 1e-9)
    assert pf.verify(model, solution).passed


def test_awkward_models():
    assert [fault(seed, quadratic.case) for seed in range(150)] == [None] * 150


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("excess", "reach"), [(5e-6, 1e4), (5e-6, 1), (5e-6, INF), (1e-9, 1e6), (1e-12, 1e8)]
)
def test_a_shallow_saddle_is_refused(sign, excess, reach):
    Q = sign * np.array([[1, 1 + excess], [1 + excess, 1]])
    saddle = pf.Model([0, 0], lower=-reach, upper=reach, Q=Q, maximize=sign < 0)
    with pytest.raises(pf.InputError, match=r"(?s)convex.*every square by 1 \+ ") as refusal:
        pf.solve(saddle)
    share = float(refusal.value.remedy.split()[-4])
    assert pf.solve(replace(saddle, Q=Q + share * sign * np.eye(2))).status == "optimal"
    stationary = pf.Solution(pf.Status.OPTIMAL, 0.0, np.zeros(2), duals=np.zeros(0))
    assert "convex" in pf.verify(saddle, stationary).fault


@pytest.mark.parametrize("n", [10, 60, 300])
@pytest.mark.parametrize(("returns", "digits"), [(0, "%.6g"), (0.1, "%.6g"), (0.1, "%.7f")])
def test_a_rounded_covariance_is_accepted_only_on_bounded_weights(rng, n, returns, digits):
    covariance = np.cov(0.2 * rng.normal(size=(n, n // 2)) + 0.1 * rng.normal(size=n // 2))
    exact = pf.Model(-returns * rng.random(n), np.ones((1, n)), 1, 1, Q=covariance)
    rounded = replace(exact, Q=np.char.mod(digits, covariance).astype(float))
    solution = pf.solve(rounded)
    assert solution.objective == pytest.approx(pf.solve(exact).objective, abs=1e-7)
    assert pf.verify(rounded, solution).passed
    with pytest.raises(pf.InputError, match="not convex"):
        pf.solve(replace(rounded, lower=-INF))


def rounded_covariance(rng, n, digits="%.6g"):
    F = 0.2 * rng.normal(size=(n, 3))
    return F @ F.T, np.char.mod(digits, F @ F.T).astype(float)


def test_a_portfolio_with_no_variance_is_found(rng):
    for n in (8, 12, 20, 30):
        model = pf.Model(np.zeros(n), np.ones((1, n)), 1, 1, Q=rounded_covariance(rng, n)[1])
        solution = pf.solve(model)
        assert solution.status == "optimal"
        assert pf.verify(model, solution, tol=1e-8).passed


@pytest.mark.parametrize("budget", [1, 1e6])
def test_multipliers_prove_a_long_short_portfolio_optimal(rng, budget):
    n, ones, zeros, unit = 20, np.ones(20), np.zeros(20), np.eye(20)
    A = np.block([[ones, zeros], [zeros, ones], [unit, -unit], [-unit, -unit]])
    rows = budget * np.array([[1, *[-INF] * (2 * n + 1)], [1, 1.6, *zeros, *zeros]])
    c, lower = np.append(-0.1 * rng.random(n), zeros), np.append(-INF * ones, zeros)
    exact, rounded = (
        pf.solve(pf.Model(c, A, *rows, lower, Q=sp.block_diag([Q / budget, 0 * Q])))
        for Q in rounded_covariance(rng, n, "%.6f")
    )
    assert rounded.objective == pytest.approx(exact.objective, rel=1e-4)


def test_no_corner_beats_an_accepted_optimum(rng):
    accepted = 0
    for _ in range(150):
        f, reach = rng.normal(size=3), 10 ** rng.uniform(-1, 3)
        Q = np.outer(f, f) - 10 ** rng.uniform(-7, -3) * np.diag(f * f)
        c, (lower, upper) = rng.normal() * f + 1e-3 * rng.normal(size=3), reach * rng.random((2, 3))
        with suppress(pf.InputError):
            found = pf.solve(pf.Model(c, lower=-lower, upper=upper, Q=Q)).objective
            # Q has one direction of positive curvature, so some optimum lies on an edge.
            for j, sides in product(range(3), product(*zip(-lower, upper, strict=True))):
                x = np.array(sides)
                x[j] = np.clip(x[j] - (c + Q @ x)[j] / Q[j, j], -lower[j], upper[j])
                assert found <= (c + Q @ x / 2) @ x + 1e-5 * max(abs(found), 1)
            accepted += 1
    assert 30 < accepted < 150


def test_a_saddle_is_refused_even_if_its_best_corner_is_found():
    Q = [[1, 1 + 5e-6], [1 + 5e-6, 1]]
    with pytest.raises(pf.InputError, match="not convex"):
        pf.solve(pf.Model([-0.1, 0.1], lower=-1e4, upper=1e4, Q=Q))


@pytest.mark.parametrize("square", [2, 0])
@pytest.mark.parametrize("by_row", [False, True])
def test_a_product_with_a_fixed_column_is_linear(square, by_row):
    fixing = {"A": [[0, 2]], "row_lower": 6, "row_upper": 6, "upper": [10, 5]}
    fixing = fixing if by_row else {"lower": [0, 3], "upper": [10, 3]}
    model = pf.Model([-9, 0], Q=[[square, 1], [1, 0]], **fixing)
    solution = pf.solve(model)
    assert solution.objective == pytest.approx(-9 if square else -60)
    assert_is_optimal(model, solution)
    assert pf.verify(model, solution).passed


def test_a_fixed_column_can_open_a_ray_or_close_one():
    model = pf.Model([1, 0], lower=[0, 3], upper=[INF, 3], Q=[[0, -1], [-1, 0]])
    solution = pf.solve(model)
    assert solution.status == "unbounded"
    assert pf.verify(model, solution).passed
    closed = replace(model, c=-model.c, Q=-model.Q)
    assert pf.solve(closed).objective == 0
    assert not pf.verify(closed, solution).passed
