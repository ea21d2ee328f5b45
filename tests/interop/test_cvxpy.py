import cvxpy as cp
import numpy as np
import pytest
from cvxpy.tests.solver_test_helpers import StandardTestLPs
from numpy.testing import assert_allclose

from pathfollow_cli.interop.cvxpy import Pathfollow


@pytest.mark.parametrize(("goal", "sign"), [(cp.Minimize, 1), (cp.Maximize, -1)])
def test_values_and_duals_are_those_of_highs(goal, sign, rng, capfd):
    x = cp.Variable(6, bounds=[-0.3, 2])
    A, b = rng.normal(size=(9, 6)), rng.normal(size=9)
    rows = [cp.sum(x) == 1, x[0] + x[1] <= -0.55, x[2] + x[3] >= 1.5]
    problem = cp.Problem(goal(sign * (cp.norm1(A @ x - b) + 7)), rows)
    answers = []
    for solver in (cp.SCIPY, Pathfollow()):
        problem.solve(solver=solver)
        assert problem.status == cp.OPTIMAL
        values = [problem.value, problem.solution.opt_val, x.value]
        answers.append(np.hstack([*values, *(row.dual_value for row in rows)]))
    assert_allclose(*answers, atol=1e-5)
    assert np.abs(answers[0][-3:]).min() > 0.01
    assert problem.solver_stats.num_iters > 0
    assert capfd.readouterr() == ("", "")


def test_infeasible_unbounded_and_no_rows():
    x = cp.Variable(2)
    infeasible = cp.Problem(cp.Minimize(x[0]), [x >= 1, cp.sum(x) <= 1])
    assert (infeasible.solve(solver=Pathfollow()), infeasible.status) == (np.inf, cp.INFEASIBLE)
    unbounded = cp.Problem(cp.Maximize(x[0]), [x >= 1])
    assert (unbounded.solve(solver=Pathfollow()), unbounded.status) == (np.inf, cp.UNBOUNDED)
    assert cp.Problem(cp.Minimize(cp.Variable(nonneg=True) + 2)).solve(solver=Pathfollow()) == 2


def test_parameters_and_options():
    x, b = cp.Variable(2, nonneg=True), cp.Parameter()
    problem = cp.Problem(cp.Minimize(x[0] + 2 * x[1]), [cp.sum(x) >= b])
    for b.value in (1, 3):
        assert problem.solve(solver=Pathfollow()) == pytest.approx(b.value)
    with pytest.warns(UserWarning, match="inaccurate"):
        problem.solve(solver=Pathfollow(), max_iter=1, presolve=False, warm_start=False)
    assert problem.status == cp.USER_LIMIT


@pytest.mark.parametrize("number", range(7))
def test_integers_as_cvxpy_does(number):
    getattr(StandardTestLPs, f"test_mi_lp_{number}")(solver=Pathfollow())


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_a_finite_set_and_a_matrix_of_booleans_with_bounds():
    x, B = cp.Variable(2), cp.Variable((2, 2), boolean=True)
    k = cp.Variable(integer=True, bounds=[-2.5, 3.5])
    rows = [cp.FiniteSet(x, [0.25, 0.5, 2]), x <= [1, 0.4], B[0, 1] <= 0.5]
    problem = cp.Problem(cp.Maximize(cp.sum(x) + cp.sum(B) + k + 10), rows)
    assert problem.solve(solver=Pathfollow(), mip_rel_gap=0) == problem.solution.opt_val == 16.75
    assert (B.value.tolist(), rows[1].dual_value) == ([[1, 0], [1, 1]], None)


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
def test_a_stopped_search_with_and_without_a_start(market):
    x = cp.Variable(market.n, boolean=True)
    problem = cp.Problem(cp.Minimize(market.c @ x + 100), [market.A @ x == market.b])
    with pytest.raises(cp.SolverError):
        problem.solve(solver=Pathfollow(), node_limit=1)
    x.value = market.x
    assert problem.solve(solver=Pathfollow(), node_limit=1) == market.objective + 100
    assert problem.status == cp.USER_LIMIT
    assert 100 < problem.solver_stats.extra_stats.bound < problem.value


@pytest.mark.filterwarnings("error")
def test_a_last_solution_that_is_no_longer_feasible_gives_no_warning():
    k, least = cp.Variable(integer=True, nonneg=True), cp.Parameter()
    problem = cp.Problem(cp.Minimize(k), [2 * k >= least])
    for least.value in (1, 3):
        assert problem.solve(solver=Pathfollow()) == (least.value + 1) / 2


def test_cones_and_a_quadratic_objective_with_integers_are_refused():
    k, x = cp.Variable(integer=True), cp.Variable(2)
    with pytest.raises(cp.SolverError, match="quadratic"):
        cp.Problem(cp.Minimize(k**2), [k >= 0.5]).solve(solver=Pathfollow())
    for nonlinear in (cp.norm2(x), cp.exp(x[0])):
        with pytest.raises(cp.SolverError, match="cannot solve"):
            cp.Problem(cp.Minimize(nonlinear)).solve(solver=Pathfollow())


def test_quadratic_objectives_beside_clarabel(rng):
    x, F = cp.Variable(5), rng.normal(size=(8, 5))
    rows = [cp.sum(x) == 1, x >= 0]
    for goal in (
        cp.Minimize(cp.sum_squares(F @ x - 1) + 2),
        cp.Maximize(F[0] @ x - cp.quad_form(x, F.T @ F)),
    ):
        problem, answers = cp.Problem(goal, rows), []
        for solver in (cp.CLARABEL, Pathfollow()):
            value = problem.solve(solver=solver)
            answers.append(np.hstack([value, x.value, *(row.dual_value for row in rows)]))
        assert_allclose(*answers, atol=1e-5)


def test_an_infeasible_problem_has_its_certificate():
    x = cp.Variable(2)
    rows = [x >= 1, cp.sum(x) == 1]
    cp.Problem(cp.Minimize(x[0]), rows).solve(solver=Pathfollow())
    assert rows[1].dual_value > 0
    assert_allclose(rows[0].dual_value, [rows[1].dual_value] * 2)


def test_a_warm_start_and_the_log(rng, capfd):
    x, c = cp.Variable(20, nonneg=True), cp.Parameter(20, value=rng.random(20))
    problem = cp.Problem(cp.Minimize(c @ x), [rng.random((10, 20)) @ x >= 1])
    problem.solve(solver=Pathfollow())
    c.value = rng.random(20)
    warm = problem.solve(solver=Pathfollow(), warm_start=True)
    assert problem.solver_stats.num_iters == 0
    assert problem.solve(solver=Pathfollow(), warm_start=False, verbose=True) == pytest.approx(warm)
    assert "primal obj" in capfd.readouterr().out


@pytest.mark.parametrize(
    "restriction",
    [
        lambda x: cp.SOC(x[0], x[1:]),
        lambda x: cp.ExpCone(*(x[j] for j in range(3))),
        lambda x: cp.PowCone3D(*(x[j] for j in range(3)), 0.5),
        lambda x: cp.diag(x) + np.ones((3, 3)) >> 0,
        lambda x: cp.diag(x) == cp.Variable((3, 3), PSD=True),
        lambda x: cp.sum_squares(x) <= 1,
        lambda x: cp.abs(x[0] + 1j * x[1]) <= 1,
        lambda x: cp.norm2(x) <= cp.Variable(boolean=True),
        lambda x: cp.transforms.indicator([cp.norm2(x) <= 1]) <= 0,
    ],
)
@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_any_restriction_that_is_not_linear_is_refused(restriction):
    x = cp.Variable(3, bounds=[0, 1])
    with pytest.raises(cp.SolverError):
        cp.Problem(cp.Maximize(cp.sum(x)), [restriction(x)]).solve(solver=Pathfollow())


def test_an_unknown_option_lists_the_known_ones():
    with pytest.raises(TypeError, match=r"eps is not an option.* tol, "):
        cp.Problem(cp.Minimize(cp.norm1(cp.Variable(2)))).solve(solver=Pathfollow(), eps=0.1)
