"""The kernels of the measures, against their formulas on dense matrices."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from random_models import random_model

from pathfollow_cli import Model, solve
from pathfollow_cli.proof._curvature import unit_form
from pathfollow_cli.proof._vertex import Vertex
from pathfollow_cli.proof.certificates import farkas_evidence
from pathfollow_cli.proof.optimality import Evaluator


def test_errors_far_above_rounding(rng):
    for _ in range(50):
        model = random_model(rng)
        evaluator, A = Evaluator(model), model.A.toarray()
        x = evaluator.within_bounds(rng.normal(size=A.shape[1]))
        y = evaluator.with_allowed_signs(rng.normal(size=len(A)))
        found, units = evaluator.assess(x, y), evaluator.scales

        values, prices = np.append(x, A @ x), model.sign * np.append(model.c - y @ A, y)
        violations = np.maximum(np.maximum(evaluator.lower - values, values - evaluator.upper), 0)
        assert_allclose(found.primal * found.position.scales, violations, atol=1e-10)

        distances = abs(values - np.where(prices > 0, evaluator.lower, evaluator.upper))
        sizes = np.append(abs(model.c) + abs(y) @ abs(A), abs(y))
        errors = np.isinf(distances) * abs(prices) / units.dual.scales(sizes, model.c)
        assert_allclose(found.dual, errors, atol=1e-9)

        distances = np.where(np.isinf(distances), abs(values), (distances - violations).clip(0))
        scale = max(abs(model.c @ x + model.constant), units.objective)
        assert_allclose(found.gap, abs(prices) * distances / scale, atol=1e-9)
        assert found.rounding_bounds(1e-3).max(initial=0) >= found.residuals.worst / 1.001e-3


def test_the_check_of_a_vertex_agrees_with_the_general_one(rng):
    """Up to a backward error of 5e-14, it must vouch for residuals of 0 and find the same gap."""
    errors = []
    for _ in range(100):
        model = random_model(rng)
        if (solution := solve(model)).status != "optimal":
            continue
        evaluator, n = Evaluator(model), len(model.c)
        for size in (3e-15, 1e-6):
            x, y = (v * (1 + size * rng.normal(size=len(v))) for v in (solution.x, solution.duals))
            vertex = Vertex(model, x, y)
            found = evaluator.assess(vertex.table[0, :n], vertex.table[0, n:])
            assert_allclose(vertex.table[1:3], [found.position.values, found.multipliers])
            errors.append(vertex.backward_error)
            if vertex.backward_error <= 5e-14:
                scale = max(abs(found.objective), evaluator.scales.objective)
                assert found.residuals.primal == found.residuals.dual == 0
                assert vertex.gap / scale == pytest.approx(found.residuals.gap, 1e-6, 1e-300)
    assert min(np.sum(np.array(errors) < 5e-14), np.sum(np.array(errors) > 1e-8)) > 30


@pytest.mark.parametrize(("x", "y"), [(np.nan, 1), (1, np.nan), (1e308, 1), (1, 1e308)])
def test_what_is_not_a_number_fails(x, y):
    with np.errstate(all="ignore"):
        found = Evaluator(Model([1], [[10]], 10)).assess(np.array([x], float), np.array([y], float))
    assert found.residuals.worst > 1e100 or not found.rounding_bounds(1e-8).max() <= 1


@pytest.mark.parametrize(("upper", "is_uncertain"), [(1e-3, False), (np.inf, True)])
def test_a_noisy_reduced_cost_is_harmless_between_near_bounds(upper, is_uncertain):
    A = [[1, 0], [1, 0], [0, 1]]
    model = Model([0, 1], A, [0, 0, 1e6], [0, 0, np.inf], upper=[upper, np.inf])
    found = Evaluator(model).assess(np.array([0, 1e6]), np.array([1e13, -1e13, 1]))
    assert (found.rounding_bounds(1e-8).max() > 1) == is_uncertain


def test_the_evidence_of_multipliers(rng):
    for _ in range(50):
        model = random_model(rng)
        evaluator, A = Evaluator(model), model.A.toarray()
        y = rng.normal(size=len(A)) * rng.integers(2, size=len(A))
        entries, sizes = np.append(-y @ A, y), np.append(abs(y) @ abs(A), abs(y))
        bounds = np.where(entries > 0, evaluator.lower, evaluator.upper)
        priced, found = np.isfinite(bounds) & (entries != 0), farkas_evidence(evaluator, y)
        assert (found.forbidden == ~priced).all()
        assert_allclose(found.relative * sizes, abs(entries), atol=1e-12)
        assert found.margin == pytest.approx(entries[priced] @ bounds[priced])
        assert found.margin_size == pytest.approx(sizes[priced] @ abs(bounds[priced]))


def test_the_unit_form_of_q(rng):
    root = rng.normal(size=(3, 5))
    Q = Model(np.zeros(5), -root.T @ root).A
    unit = (-Q.diagonal()) ** -0.5
    values, sizes = unit_form(Q, Q.diagonal(), -1, 1.001)
    right = -unit[:, None] * Q.toarray() * unit
    assert_allclose(values, right.ravel())
    assert_allclose(sizes, abs(right).sum(axis=0))
    assert unit_form(Q, Q.diagonal(), 1, 1.001) == 0
