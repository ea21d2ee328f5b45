"""The fused kernels, against the formulas on dense matrices."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from random_models import random_model

from pathfollow_cli.linalg._scaling import geometric_scaling
from pathfollow_cli.linalg.newton import NewtonSystem
from pathfollow_cli.model import Model
from pathfollow_cli.path import _vectors
from pathfollow_cli.path.default.homogeneous import HomogeneousForm
from pathfollow_cli.path.default.infeasible import InfeasibleForm
from pathfollow_cli.path.default.regularized import RegularizedSystem, Scales
from pathfollow_cli.path.default.scaled import ScaledProblem
from pathfollow_cli.path.point import Point


@pytest.fixture
def setting(rng):
    A = rng.normal(size=(4, 7))
    lower = [0, -1, -np.inf, 2, 0, 0, -np.inf]
    upper = [np.inf, 4, 3, 5, np.inf, np.inf, 1]
    problem = ScaledProblem(
        Model(A[0] ** 2, A, [1, -np.inf, 0, 2], [1, 3, 5, np.inf], lower, upper)
    )
    (m, n), k = problem.A.shape, len(problem.h)
    E = np.zeros((k, n))
    E[np.arange(k), problem.side_column] = problem.side_sign
    point = Point(rng.normal(size=n), 1 + rng.random(k), rng.normal(size=m), 1 + rng.random(k))
    system = RegularizedSystem(problem, NewtonSystem(problem.A), Scales(1, 1), 1e-8)
    return problem, E, point, system


def test_a_full_newton_step_removes_the_residuals(setting, rng):
    problem, E, point, system = setting
    form, change = InfeasibleForm(problem, system, point), rng.normal(size=len(point.s))
    d = form.linearize(form.evaluate(point))(change)

    x, s, y, z = point.moved(d, 1, 1)
    assert_allclose(problem.A @ x, problem.b, atol=1e-10)
    assert_allclose(E @ x - s, problem.h, atol=1e-10)
    assert_allclose(problem.A.T @ y + E.T @ z, problem.c, atol=1e-10)
    assert_allclose(point.z * d.s + point.s * d.z, change, atol=1e-10)


def test_a_full_step_solves_the_homogeneous_equations(setting, rng):
    problem, E, point, system = setting
    form, point = HomogeneousForm(problem, system), HomogeneousForm.embed(point)
    change = rng.normal(size=len(point.s))
    d = form.linearize(form.evaluate(point))(change)

    x, (*s, tau), y, (*z, kappa) = point.moved(d, 1, 1)
    assert_allclose(problem.A @ x, tau * problem.b, atol=1e-9)
    assert_allclose(E @ x - s, tau * problem.h, atol=1e-9)
    assert_allclose(problem.A.T @ y + E.T @ z, tau * problem.c, atol=1e-9)
    assert_allclose(problem.b @ y + problem.h @ z - problem.c @ x, kappa, atol=1e-9)
    assert_allclose(point.z * d.s + point.s * d.z, change, atol=1e-9)


def test_step_kernels(rng):
    s, z = 1 + rng.random((2, 50))
    ds, dz = rng.normal(size=(2, 50))
    point, d = Point(s, s, z, z), Point(ds, ds, dz, dz)
    products = (s + 0.3 * ds) * (z + 0.6 * dz)

    assert _vectors.boundary(s, ds) == pytest.approx((1 / max(-ds / s), np.argmax(-ds / s)))
    assert _vectors.boundary(s, abs(ds)) == (np.inf, -1)
    assert_allclose(_vectors.complementarity(point, d, 0.3, 0.6), products.sum())
    assert_allclose(_vectors.second_order_change(point, d, 2, 0.5), 2 - s * z - 0.5 * ds * dz)
    assert_allclose(
        _vectors.recentred_change(point, d, 0.3, 0.6, 1, 2),
        z * ds + s * dz + np.maximum(np.clip(products, 1, 2) - products, -2),
    )


def test_the_best_blend_goes_furthest(rng):
    for _ in range(20):
        v, (old, new) = 1 + rng.random(200), rng.normal(size=(2, 200))
        weight, limit, blocking = _vectors.best_blend(v, old, new)
        limits = [_vectors.boundary(v, old + w * (new - old))[0] for w in (0.15, 0.5, 1, 1.4)]
        _vectors.blend(old, new, weight)
        assert _vectors.boundary(v, new) == pytest.approx((limit, blocking))
        assert limit >= min(max(limits), 1)


def test_scaling_undoes_a_disguise(rng):
    A = np.abs(random_model(rng).A.toarray()) + 1
    A *= 10 ** rng.uniform(-6, 6, (len(A), 1)) * 10 ** rng.uniform(-6, 6, A.shape[1])
    rows, columns = geometric_scaling(Model(A[0], A).A, 2)
    scaled = rows[:, None] * A * columns
    assert_allclose(scaled.max(axis=1), 1)
    assert scaled.min() > 0.02
