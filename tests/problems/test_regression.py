import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import linprog

from pathfollow_cli.problems import regression
from pathfollow_cli.problems.l1_vertex import Walk, interpolate
from pathfollow_cli.problems.regression import l1


def by_highs(A, b):
    return -linprog(-b, A_eq=A.T, b_eq=np.zeros(A.shape[1]), bounds=(-1, 1), method="highs").fun


def assert_vertex(A, b, result, rank):
    rows = list(result.basic_rows)
    assert len(rows) == np.linalg.matrix_rank(A[rows]) == rank
    assert not result.residuals[rows].any()
    assert_allclose(result.residuals, b - result.intercept - A @ result.coefficients, atol=1e-10)


@pytest.mark.parametrize("method", ["auto", "affine"])
@pytest.mark.parametrize("tied", [False, True])
@pytest.mark.parametrize("shape", [(3, 5), (30, 1), (200, 6), (1000, 12)])
def test_objective_matches_highs(rng, shape, tied, method):
    A = rng.normal(size=shape)
    b = A.sum(axis=1) + rng.standard_t(2, len(A))
    if tied:
        A, b = A.round(), b.round()
    result = l1(A, b, method=method)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(by_highs(A, b), rel=1e-7, abs=1e-10)
    assert result.objective == pytest.approx(np.abs(b - A @ result.coefficients).sum())
    assert np.abs(result.duals).max() <= 1
    assert_allclose(result.duals @ A, 0, atol=1e-9)
    assert_vertex(A, b, result, np.linalg.matrix_rank(A))


def test_collinear_columns_get_zero(rng):
    u, v, b = rng.normal(size=(3, 50))
    A = np.column_stack([u + 1e4, v + 1e4, u - v, np.full(50, 7), np.zeros(50)])
    result = l1(A, b, intercept=True)
    assert (result.status, result.collinear) == ("optimal", (2, 3, 4))
    assert not result.coefficients[2:].any()
    assert len(result.basic_rows) == 3
    assert result.objective == pytest.approx(by_highs(np.column_stack([u, v, u**0]), b), rel=1e-7)


@pytest.mark.parametrize("outlier", [0, 10, 1e12])
def test_an_outlier_does_not_move_the_line(outlier):
    t = np.arange(20.0)
    result = l1(t[:, None], 3 + 2 * t + outlier * (t == 7), intercept=True)
    assert result.status == "optimal"
    assert [result.intercept, *result.coefficients] == [3, 2]


def test_with_no_predictors_the_fit_is_the_median():
    assert l1(np.empty((3, 0)), [1, 50, 4], intercept=True).intercept == pytest.approx(4)
    assert l1(np.empty((3, 0)), [1, -50, 4]).objective == 55


def test_a_limit_is_not_called_optimal(rng):
    result = l1(rng.normal(size=(50, 3)), rng.normal(size=50), max_iter=1)
    assert result.status == "iteration_limit"
    assert result.gap > 1e-8
    assert result.basic_rows is None


@pytest.mark.parametrize(
    ("A", "fit"),
    [
        (1.7e9 + 60 * np.arange(40.0)[:, None], [-5_100_000_000, 3]),
        (np.arange(1960.0, 2020)[:, None] ** [1, 2, 3], [7, -3, 0, 2]),
        (np.arange(-20.0, 20)[:, None] ** [1, 2], [0, 5, 0]),
    ],
    ids=["unix time", "powers of the year", "zeros"],
)
def test_a_whole_fit_comes_out_whole(A, fit):
    outliers = 50.0 * (np.arange(len(A)) % 9 == 4)
    result = l1(A, fit[0] + A @ fit[1:] + outliers, intercept=True)
    assert [result.intercept, *result.coefficients] == fit
    assert (result.residuals == outliers).all()


def test_tied_fits_give_way_to_an_extreme_one():
    """Each group has two values, and anything between them is a median."""
    A, b = np.repeat(np.eye(3), 2, axis=0), np.array([1.0, 2, 10, 20, 100, 200])
    result = l1(A, b)
    assert_vertex(A, b, result, 3)
    assert result.objective == 111
    assert set(result.coefficients) < set(b)


def test_the_walk_goes_downhill_to_the_optimum_from_anywhere(rng):
    Q, b = np.linalg.qr(rng.normal(size=(80, 5))).Q, rng.normal(size=80)
    walk = Walk(Q, b, np.zeros(80), noise=1e-14)

    def objective():
        return np.abs(b - Q @ np.linalg.solve(Q[walk.rows], b[walk.rows])).sum()

    assert walk.reach_vertex(lambda: False)
    assert objective() < np.abs(b).sum()
    walk.descend(lambda: False)
    assert objective() == pytest.approx(by_highs(Q, b), rel=1e-9)
    assert np.abs(walk.duals()).max() == pytest.approx(1)


def test_singular_rows_are_not_interpolated():
    assert interpolate(np.ones((2, 2)), np.array([1.0, 2])) is None


@pytest.mark.parametrize("x", [None, np.array([30.0])])
def test_a_vertex_that_fails_leaves_the_interior_optimum(monkeypatch, x):
    monkeypatch.setattr(regression, "interpolate", lambda *_: x)
    result = l1(np.ones((3, 1)), [1, 30, 4])
    assert (result.status, result.basic_rows) == ("optimal", None)
    assert "not a vertex" in result.message
    assert result.objective == pytest.approx(29)
