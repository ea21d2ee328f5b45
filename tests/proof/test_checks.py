"""The checks accept what is right and, above all, reject what is nearly right."""

from dataclasses import replace

import numpy as np
import pytest

from pathfollow_cli.model import Model
from pathfollow_cli.proof.certificates import crossed_bounds, farkas_evidence, ray_evidence
from pathfollow_cli.proof.optimality import Evaluator
from pathfollow_cli.proof.purify import purify_farkas, purify_ray

INF = np.inf
BAKERY = Model([3, 5], [[1, 0], [0, 2], [3, 2]], row_upper=[4, 12, 18], maximize=True)
CLASH = Model([0, 0], [[1, 1], [1, 1], [1, -1]], [2, -INF, 0], [INF, 1, INF], lower=-INF)
OPEN = Model([-1, 0, 0], [[1, -3, 1]], 1, 1, upper=[INF, INF, 5])


def residuals(model, x, y):
    return Evaluator(model).assess(np.array(x, float), np.array(y, float)).residuals


@pytest.mark.parametrize(
    ("x", "y", "fault"),
    [
        ([2, 6.001], [0, 1.5, 1], "primal"),
        ([2, 6], [0, 1.5, 0.999], "dual"),
        ([1.999, 6], [0, 1.5, 1], "gap"),
        ([2, np.nan], [0, 1.5, 1], "primal"),
    ],
)
def test_each_kind_of_error_is_seen(x, y, fault):
    assert residuals(BAKERY, [2, 6], [0, 1.5, 1]).worst == 0
    assert getattr(residuals(BAKERY, x, y), fault) > 1e-5


def test_a_small_reduced_cost_on_a_large_value_is_a_gap():
    model = Model([-1e-9], [[1]], row_upper=2e9)
    assert residuals(model, [1e9], [0]).gap > 0.5


def test_huge_terms_that_cancel_excuse_nothing():
    clash = Model([0, 0], [[1, -1], [1, -1]], [1, -INF], [INF, 0])
    assert residuals(clash, [1e9, 1e9], [0, 0]).primal > 1e-5
    pair = Model([-1, 0], [[1, -1], [1, -1]], [0, -INF], [INF, 0], upper=[INF, 50])
    assert residuals(pair, [0, 0], [1e6, -1e6]).dual > 1e-5
    padded = Model([0], [[1], [1], [1]], [1, 0, -INF], [INF, INF, 0], lower=-INF)
    assert not farkas_evidence(Evaluator(padded), np.array([1, 1e14, -1e14])).is_proof


def test_a_tiny_cost_is_not_ignored():
    assert residuals(Model([-1e-10, 1], upper=[1e15, 1]), [1, 0], []).gap > 1
    assert residuals(Model([-1e-12, 1]), [1, 0], []).dual > 1e-7


def test_farkas_multipliers():
    def proves(model, y):
        return farkas_evidence(Evaluator(model), np.array(y, float)).is_proof

    assert proves(CLASH, [1, -1, 0])
    assert not proves(CLASH, [-1, 1, 0])
    assert not proves(CLASH, [1, -1 + 1e-11, 0])  # feasible points might lie 1e11 away
    assert not proves(
        replace(CLASH, row_lower=[0.1 + 0.2, -INF, 0], row_upper=[INF, 0.3, INF]), [1, -1, 0]
    )


def test_rays():
    def proves(d):
        return ray_evidence(Evaluator(OPEN), np.array(d, float)).is_proof

    assert proves([3, 1, 0])
    assert not proves([3, 1 + 1e-11, 0])
    assert not proves([2, 1, 1])
    assert not proves([0, 0, 0])


def test_rough_certificates_are_made_exact():
    y = purify_farkas(Evaluator(CLASH), np.array([7, -7.0001, 1e-6])).vector
    d = purify_ray(Evaluator(OPEN), np.array([3e8, 1e8 + 9, 4])).vector
    assert y / y[0] == pytest.approx([1, -1, 0], abs=1e-13)
    assert d / d[1] == pytest.approx([3, 1, 0], abs=1e-13)


def test_a_feasible_model_yields_no_certificate(rng):
    for _ in range(20):
        assert purify_farkas(Evaluator(BAKERY), rng.normal(size=3)) is None
        assert purify_ray(Evaluator(BAKERY), rng.normal(size=2)) is None


def test_crossed_bounds():
    assert crossed_bounds(BAKERY) is None
    assert crossed_bounds(replace(BAKERY, lower=[0, INF], row_lower=[5, 0, 0])).rows == (0,)
    assert crossed_bounds(replace(BAKERY, lower=[0, INF])).columns == (1,)
