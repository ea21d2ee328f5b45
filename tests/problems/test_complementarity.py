import numpy as np
import pytest
import scipy.sparse as sp
from last_bit import shaken_lcp
from numpy.testing import assert_allclose
from scipy.optimize import linprog

from pathfollow_cli.events import Pivoted, Restarted, SystemChosen
from pathfollow_cli.problems.complementarity import lcp


def assert_solved(M, q, result, tolerance=1e-6):
    assert result.status == "solved"
    assert min(result.x.min(), result.z.min()) >= 0
    assert_allclose(result.z, M @ result.x + q, atol=tolerance)
    assert np.minimum(result.x, result.z).max() < tolerance


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("skew", [0, 1])
@pytest.mark.parametrize("rank", [10, 60])
def test_planted_solution_with_degenerate_pairs(seed, skew, rank):
    rng = np.random.default_rng(seed)
    B, S = rng.normal(size=(40, rank)), rng.normal(size=(40, 40))
    M, kind = B @ B.T + skew * (S - S.T), rng.integers(3, size=40)
    x, z = rng.uniform(1, 2, (2, 40)) * [kind == 0, kind == 1]
    events = []
    result = lcp(M, z - M @ x, callback=events.append)
    assert_solved(M, z - M @ x, result)
    assert isinstance(events[0], SystemChosen) == (not skew)
    if rank > len(x):
        assert_allclose(result.x, x, atol=1e-6)


@pytest.mark.parametrize("size", [1e-9, 1, 1e9])
def test_units_do_not_matter(size):
    units = np.array([1e-4, 1e4])
    M = units[:, None] * np.array([[2.0, 1], [-1, 2]]) * units
    result = lcp(M, size * units * [-4, -3])
    assert result.status == "solved"
    assert_allclose(result.x * units, [size, 2 * size], rtol=1e-6)


@pytest.mark.parametrize("seed", range(5))
def test_linear_program_posed_as_lcp(seed):
    rng = np.random.default_rng(seed)
    A, b, c = rng.uniform(0, 1, (15, 25)), rng.uniform(1, 9, 15), rng.normal(size=25)
    M, q = np.block([[np.zeros((15, 15)), -A], [A.T, np.zeros((25, 25))]]), np.append(b, -c)
    result = lcp(M, q)
    assert_solved(M, q, result)
    assert c @ result.x[15:] == pytest.approx(-linprog(-c, A, b).fun, rel=1e-7)


def test_string_over_an_obstacle_with_100000_variables():
    """A unit load presses a string, held at height 1/32, onto the floor between 1/4 and 3/4."""
    n = 100_000
    t = np.arange(1, n + 1) / (n + 1)
    M = sp.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(n, n))
    q = np.full(n, (n + 1.0) ** -2)
    q[[0, -1]] -= 1 / 32
    result = lcp(M, q, tol=1e-12)  # The condition number is 4e9.
    assert result.status == "solved"
    assert_allclose(result.x, np.maximum(np.abs(t - 0.5) - 0.25, 0) ** 2 / 2, atol=1e-6)


@pytest.mark.parametrize(
    ("M", "q"),
    [
        ([[0]], [-1]),
        ([[-1]], [-1]),
        ([[1, -1], [-1, 1]], [-1, 0.999]),
        ([[0, 1], [-1, 0]], [1, -1e-3]),
    ],
)
def test_infeasible_comes_with_a_proof(M, q):
    result = lcp(M, q, max_iter=150)
    assert (result.status, result.x) == ("infeasible", None)
    y = result.certificate
    assert y.min() >= 0
    assert (y @ M).max() <= 1e-13 * y.max()
    assert y @ q < 0


def test_feasible_but_unsolvable_gets_no_verdict():
    result = lcp([[0, 1], [0, 1]], [-1, 0])  # x2 >= 1, so x2 z2 >= 1
    assert result.status in ("stalled", "diverged")
    assert "monotone" in result.message


def test_the_search_for_a_proof_does_not_cross_over():
    events = []
    lcp([[0, 1], [0, 1]], [-1, 0], callback=events.append)
    assert any("linear program" in getattr(event, "reason", "") for event in events)
    assert not any(isinstance(event, Pivoted) for event in events)


def test_nonnegative_q_needs_no_step():
    result = lcp([[-1, 2], [3, -4]], [0, 5])
    assert (result.status, result.x.tolist(), result.z.tolist()) == ("solved", [0, 0], [0, 5])


def test_limits_and_interruption():
    M, q = [[2, 1], [1, 2]], [-1, 1]
    assert lcp(M, q, max_iter=1).status == "iteration_limit"
    assert lcp(M, q, time_limit=0).status == "time_limit"
    assert lcp(M, q, callback=lambda event: True).status == "interrupted"


@pytest.mark.parametrize(("M", "q"), [([[1, 2]], [1]), ([[np.nan]], [1]), ([[1]], [1j])])
def test_bad_data(M, q):
    with pytest.raises(ValueError, match=r"^[Mq] "):
        lcp(M, q)


def test_a_solution_far_larger_than_q_needs_no_restart():
    n = 20_000
    t = np.arange(1, n + 1) / (n + 1)
    M = sp.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(n, n)) * (n + 1) ** 2
    result = lcp(M, -np.ones(n), max_iter=20)
    assert result.status == "solved"
    assert_allclose(result.x, t * (1 - t) / 2, atol=1e-7)


def solved_without_restart(M, q, max_iter):
    events = []
    result = lcp(M, q, max_iter=max_iter, callback=events.append)
    assert_solved(np.array(M), q, result)
    assert not any(isinstance(event, Restarted) for event in events)
    return result


@pytest.mark.parametrize(
    ("M", "q", "least"),
    [
        ([[4, 1], [-1, 0]], [-2, 0], 2),
        ([[0, -1, -2], [1, 5, -7], [2, -5, 8]], [0, 2, -2], 1),
        ([[12, 0, -9, 4], [0, 0, 0, -1], [-7, 0, 6, -2], [0, 1, 2, 6]], [1, 0, 0, -3], 3),
    ],
)
def test_a_solution_that_is_positive_only_where_q_is_zero(M, q, least, rng):
    """One x, whose q is 0, may be anything from `least` up. The others must be 0."""
    for matrix, vector in [(M, q), *(shaken_lcp(rng, M, q) for _ in range(4))]:
        x = solved_without_restart(matrix, vector, max_iter=15).x
        assert np.count_nonzero(x) == 1
        assert x @ np.abs(vector) == 0
        assert x.max() >= least
        assert np.minimum(x, np.dot(matrix, x) + vector) == pytest.approx(0, abs=1e-9)


def test_a_pair_that_vanishes_together_does_not_slow_the_path():
    """x2 = z2 = 0, and the iterates approach that only as √μ."""
    result = solved_without_restart([[2, 1], [1, 2]], [-2, -1], max_iter=8)
    assert_allclose(result.x, [1, 0], atol=1e-14)


@pytest.mark.parametrize("seed", range(30))
def test_small_degenerate_problems_whatever_their_last_bits(seed):
    """M is singular, and in every other problem it is 0 on the support of the planted x."""
    rng = np.random.default_rng(seed)
    n = rng.integers(3, 9)
    B, S, kind = rng.integers(-2, 3, (n, n // 2)), rng.integers(-1, 2, (n, n)), np.arange(n) % 3
    x, z = rng.integers(1, 4, (2, n)) * [kind == 0, kind == 1]
    if seed % 2:
        B[x > 0] = S[np.ix_(x > 0, x > 0)] = 0
    M = B @ B.T + S - S.T
    solved_without_restart(*shaken_lcp(rng, M, z - M @ x), max_iter=40)
