"""The chapter's step rules, against the homotopy (18.12) traced by a general root finder."""

from itertools import islice
from math import factorial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.optimize import root

from pathfollow_cli.analysis.inequality_form import inequality_form
from pathfollow_cli.continuous.solver import run
from pathfollow_cli.events import Iteration
from pathfollow_cli.formats import read
from pathfollow_cli.model import Model
from pathfollow_cli.options import Options
from pathfollow_cli.path.chapter.arcs import ShortStep, TaylorStep, TextbookStep, taylor_terms
from pathfollow_cli.path.chapter.form import ChapterForm
from pathfollow_cli.path.point import NOTHING, Point

M, N = 3, 4


def data(rng):
    return rng.uniform(0.1, 1, (M, N)), rng.uniform(2, 3, M), rng.uniform(0.5, 1, N)


def form_of(A, b, c):
    problem = inequality_form(Model(c, A, row_upper=b, maximize=True))
    return ChapterForm(problem, "auto", 1, lambda _: None, may_pivot=False)


def point_of(vector):
    s, z = np.split(vector, 2)
    return Point(NOTHING, s, NOTHING, z)


def flat(point):
    return np.append(point.s, point.z)


def homotopy(A, b, c, start, mu, t):
    """(x, w, z, y) at t."""

    def sides(vector):
        x, w, z, y = np.split(vector, np.cumsum([N, M, N]))
        return np.concatenate([A @ x + w, A.T @ y - z, x * z, y * w])

    target = t * np.concatenate([b, c, np.full(M + N, mu)]) + (1 - t) * sides(start)
    found = root(lambda vector: sides(vector) - target, start, tol=1e-15)
    assert np.abs(found.fun).max() < 1e-14
    return found.x


def iterates(model, **options):
    found = []

    def listen(event):
        if isinstance(event, Iteration):
            at = event.iterate()
            found.append(np.concatenate([at.x, at.w, at.z, at.y]))

    run(model, Options(**options), listen)
    return np.array(found)


def test_the_affine_step_is_tangent_to_the_homotopy(rng):
    (A, b, c), h = data(rng), 1e-5
    start, end = iterates(Model(c, A, row_upper=b, maximize=True), method="affine", max_iter=1)
    tangent = (homotopy(A, b, c, start, 0, h) - homotopy(A, b, c, start, 0, -h)) / (2 * h)
    theta = min(0.9 / np.max(-tangent / start), 1)
    assert_allclose(end, start + theta * tangent, atol=1e-8)


@pytest.mark.parametrize("mu", [0.0, 0.3])
def test_taylor_terms_match_finite_differences(mu, rng):
    (A, b, c), start = data(rng), rng.uniform(0.7, 1.4, 2 * (M + N))
    form, h, nodes = form_of(A, b, c), 0.02, np.arange(-5, 6)
    curve = np.array([homotopy(A, b, c, start, mu, h * node) for node in nodes])
    stencils = np.linalg.inv(np.vander(nodes, increasing=True))
    terms = taylor_terms(point_of(start), form.linearize(form.evaluate(point_of(start))), mu)
    for k, term in enumerate(islice(terms, 5), 1):
        derivative = factorial(k) * stencils[k] @ curve / h**k
        assert_allclose(factorial(k) * flat(term), derivative, atol=1e-4 * abs(derivative).max())


def test_order_one_is_the_textbook_method(cases):
    model = read(cases / "textbook/two_rows.lp")
    expected = iterates(model, method="textbook")
    assert_allclose(iterates(model, method="higher-order", order=1), expected, atol=1e-10)


@pytest.mark.parametrize("order", [2, 5, 60])
def test_any_order_factorises_once_a_step(order, monkeypatch):
    model = Model([3.0, 5.0], [[3.0, 2.0], [0.0, 2.0]], row_upper=[1800, 1200], maximize=True)
    calls, linearize = [], ChapterForm.linearize
    monkeypatch.setattr(ChapterForm, "linearize", lambda *a: calls.append(1) or linearize(*a))
    solution = run(model, Options(method="higher-order", order=order))
    assert solution.objective == pytest.approx(3600)
    assert len(calls) == solution.iterations


def test_a_second_term_halves_the_iterations_on_a_netlib_model(models):
    model = read(models / "netlib/sc50a.mps.gz")
    first, second = (run(model, Options(method="higher-order", order=k)) for k in (1, 2))
    assert first.status == second.status == "optimal"
    assert 2 * second.iterations < first.iterations


@pytest.mark.parametrize(
    "rule",
    [TextbookStep(0.1, 0.9), TextbookStep(0, 0.9), ShortStep(0.1, 0.9), TaylorStep(0.1, 0.9, 3)],
)
@settings(max_examples=15)
@given(seed=st.integers(0, 2**32))
def test_scaling_the_model_only_scales_the_iterates(rule, seed):
    """Exercise 18.4."""
    rng = np.random.default_rng(seed)
    (A, b, c), R, S = data(rng), 10 ** rng.uniform(-2, 2, M), 10 ** rng.uniform(-2, 2, N)
    scale = np.concatenate([1 / S, R, S, 1 / R])

    def after_four_steps(form, start):
        point = point_of(start)
        for _ in range(4):
            state = form.evaluate(point)
            point = rule(state, form.linearize(state)).point
        return flat(point)

    plain = after_four_steps(form_of(A, b, c), np.ones_like(scale))
    scaled = after_four_steps(form_of(R[:, None] * A * S, R * b, S * c), scale)
    assert_allclose(scaled, scale * plain, rtol=1e-6)
