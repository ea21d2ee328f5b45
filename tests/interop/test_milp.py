"""`milp`, and `linprog` with integrality, beside SciPy's."""

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse as sp
from numpy.testing import assert_allclose

from pathfollow_cli import linprog, milp


def assert_as_scipy(*arguments, **keywords):
    ours, theirs = milp(*arguments, **keywords), scipy.optimize.milp(*arguments, **keywords)
    assert (ours.status, ours.success) == (theirs.status, theirs.success)
    assert {k: v is None for k, v in ours.items()} == {k: v is None for k, v in theirs.items()}
    if ours.success:
        assert_allclose(ours.fun, theirs.fun, atol=1e-5)
    return ours.status


@pytest.mark.parametrize("form", [np.ndarray.tolist, sp.csr_matrix, sp.coo_array])
def test_every_kind_of_variable(form, rng):
    for _ in range(5):
        rows = form(rng.normal(size=(5, 8))), -np.inf, rng.uniform(1, 4, 5)
        bounds = np.tile([0, 0, 0.7, 2], 2), rng.integers(2, 7, 8)
        problem = {"integrality": [0, 1, 2, 3] * 2, "bounds": bounds, "constraints": rows}
        assert assert_as_scipy(rng.normal(size=8), **problem, options={"mip_rel_gap": 0}) == 0


def test_every_status(market):
    assert assert_as_scipy(1) == assert_as_scipy(1, integrality=1, constraints=[]) == 0
    assert assert_as_scipy(1, integrality=1, constraints=(2, 1, 1)) == 2
    assert assert_as_scipy(-1) == milp(-1, integrality=1).status == 3
    problem = {"integrality": 1, "bounds": (0, 1), "constraints": (market.A, market.b, market.b)}
    assert assert_as_scipy(market.c, **problem, options={"time_limit": 0}) == 1


def test_a_stopped_search_has_its_best_solution(market):
    """Any choice is feasible here, at the price of what it misses by."""
    misses = np.eye(len(market.b))
    A, c = np.hstack([market.A, misses]), np.r_[np.zeros(market.n), misses.diagonal()]
    kinds = {"integrality": c == 0, "options": {"mip_max_nodes": 20}}
    upper = np.where(c == 0, 1, np.inf)
    first = milp(c, bounds=(0, upper), constraints=(A, market.b, market.b), **kinds)
    second = linprog(c, A_eq=A, b_eq=market.b, bounds=np.c_[0 * c, upper], **kinds)
    for result in (first, second):
        assert (result.status, result.success) == (1, False)
        assert_allclose(A @ result.x, market.b)
        assert result.mip_dual_bound < result.fun == pytest.approx(c @ result.x)
        assert result.mip_gap > 0
    assert_allclose(second.con, 0, atol=1e-6)
    assert second.eqlin.marginals is None


@pytest.mark.parametrize("method", ["auto", "highs-ipm", "simplex"])
def test_linprog_has_the_marginals_with_the_integers_fixed(method):
    result = linprog([1, 3], [[-2, -1]], [-2.25], integrality=[1, 0], method=method)
    assert (result.x.tolist(), result.ineqlin.marginals, result.mip_gap) == ([1, 0.25], -3, 0)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"c": []}, "at least one"),
        ({"c": np.zeros((3, 4))}, "c must"),
        ({"c": sp.coo_array([1, 1])}, "c must"),
        ({"bounds": 10}, "bounds must"),
        ({"bounds": ([1, 2, 3], 4)}, "bounds must"),
        ({"bounds": ([1, set()], 4)}, "bounds must"),
        ({"bounds": (np.nan, 4)}, "NaN"),
        ({"constraints": 10}, "LinearConstraint"),
        ({"constraints": ([[1, 2]], [2, 3], [2, 3])}, "LinearConstraint|A must"),
        ({"constraints": ([[1, 2, 3]], 2, 2)}, "2 columns"),
        ({"constraints": ([[1, np.inf]], 2, 2)}, "A holds"),
        ({"integrality": [1, 4]}, "integrality must"),
        ({"integrality": [1, 1, 1]}, "integrality must"),
        ({"integrality": sp.coo_array([1, 1])}, "integrality must"),
        ({"options": {"mip_rel_gap": -1}}, "gap"),
    ],
)
def test_bad_input_is_named(arguments, words):
    with pytest.raises(ValueError, match=words):
        milp(**{"c": [1, 2], **arguments})


def test_options_that_are_not_used_warn(capfd):
    with pytest.warns(RuntimeWarning, match="options parallel$"):
        milp(1, integrality=1, options={"parallel": True, "disp": True})
    assert "optimal" in capfd.readouterr().out
    with pytest.warns(RuntimeWarning, match="mip_abs_gap is not used"):
        milp(1, integrality=1, options={"mip_abs_gap": 1})
