"""The fused kernels, against the formulas on dense matrices."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from random_models import random_model

from pathfollow_cli.linalg.kkt.newton import NewtonSystem
from pathfollow_cli.linalg.sparse._scaling import geometric_scaling
from pathfollow_cli.linalg.sparse.scaling import scale_factors, scaled_by_powers_of_two
from pathfollow_cli.model import Model
from pathfollow_cli.path import _point
from pathfollow_cli.path.default import regularized
from pathfollow_cli.path.default._equations import Residuals
from pathfollow_cli.path.default._face import Face
from pathfollow_cli.path.default._line import Line
from pathfollow_cli.path.default._norms import NormEvaluator
from pathfollow_cli.path.default._shifts import mean_room, pairs_at, shift_pairs
from pathfollow_cli.path.default.homogeneous import HomogeneousForm
from pathfollow_cli.path.default.infeasible import InfeasibleForm
from pathfollow_cli.path.default.regularized import RegularizedSystem, Scales
from pathfollow_cli.path.default.scaled import ScaledProblem
from pathfollow_cli.path.point import Point
from pathfollow_cli.runtime import threads


@pytest.fixture(params=[1, 3])
def pool(request, monkeypatch):
    monkeypatch.setattr(threads, "WORK_PER_THREAD", 1)
    return threads.ThreadPool(request.param)


@pytest.fixture
def setting(rng, pool, monkeypatch):
    monkeypatch.setattr(regularized, "DEFINITE_SHIFT", 0)
    A = rng.normal(size=(4, 7))
    lower = [0, -1, -np.inf, 2, 0, 0, -np.inf]
    upper = [np.inf, 4, 3, 5, np.inf, np.inf, 1]
    problem = ScaledProblem(
        Model(A[0] ** 2, A, [1, -np.inf, 0, 2], [1, 3, 5, np.inf], lower, upper), pool
    )
    (m, n), k = problem.A.shape, len(problem.h)
    E = np.zeros((k, n))
    E[np.arange(k), problem.side_column] = problem.side_sign
    point = Point(rng.normal(size=n), 1 + rng.random(k), rng.normal(size=m), 1 + rng.random(k))
    system = RegularizedSystem(problem, NewtonSystem(problem.A, pool=pool), Scales(1, 1), 1e-8)
    return problem, E, point, system


def test_a_full_newton_step_removes_the_residuals(setting, rng):
    problem, E, point, system = setting
    form, change = (
        InfeasibleForm(problem, system, problem.evaluate(point)),
        rng.normal(size=len(point.s)),
    )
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


def test_step_kernels(rng, pool):
    s, z = 1 + rng.random((2, 50))
    ds, dz = 2 * rng.normal(size=(2, 50))
    line, change = Line(Point(s, s, z, z), Point(ds, ds, dz, dz), pool), np.empty(50)

    for v, dv, found in (
        (s, ds, (line.primal_limit, line.primal_blocker)),
        (z, dz, (line.dual_limit, line.dual_blocker)),
    ):
        assert found == _point.boundary(v, dv)
        assert found == pytest.approx((1 / max(-dv / v), np.argmax(-dv / v)))
    assert _point.boundary(s, abs(ds)) == (np.inf, -1)
    assert_allclose(line.complementarity(), (s + line.primal * ds) @ (z + line.dual * dz))
    j, k = line.primal_blocker, line.dual_blocker
    right = s[j] * (z + line.dual * dz)[j], z[k] * (s + line.primal * ds)[k]
    assert line.blocking_products() == pytest.approx(right)
    point = Point(s, s, z, z)
    right = [s + 0.3 * ds, s + 0.3 * ds, z + 0.6 * dz, z + 0.6 * dz]
    assert_allclose([*line.moved(0.3, 0.6)], right)
    assert_allclose([*point.moved(Point(ds, ds, dz, dz), 0.3, 0.6)], right)
    line.second_order_change(2, 0.5, change)
    assert_allclose(change, 2 - s * z - 0.5 * ds * dz)
    line.recentred_change(0.3, 0.6, 1, 2, change)
    products = (s + 0.3 * ds) * (z + 0.6 * dz)
    assert_allclose(change, z * ds + s * dz + np.maximum(np.clip(products, 1, 2) - products, -2))


def test_the_best_blend_goes_furthest(rng, pool):
    for _ in range(20):
        point = Point(*1 + rng.random((4, 200)))
        old, new = rng.normal(size=(2, 4, 200))
        blend = new.copy()
        line = Line(point, Point(*blend), pool, Line(point, Point(*old), pool))
        weights = (blend - old) / (new - old)

        assert_allclose(weights, np.repeat(weights[[0, 0, 2, 2], :1], 200, axis=1))
        for k, limit in (1, line.primal_limit), (3, line.dual_limit):
            tried = (old[k] + w * (new[k] - old[k]) for w in (0.15, 0.5, 1, 1.4))
            v, dv = [*point][k], blend[k]
            assert limit >= min(max(_point.boundary(v, d)[0] for d in tried), 1) - 1e-12
            assert limit == pytest.approx(_point.boundary(v, dv)[0])


@pytest.mark.parametrize("size", [0, 1, 4, 7, 50])
def test_a_summary_sees_every_entry(rng, pool, size):
    b, c, h, x, s, y, z = rng.normal(size=(7, size))
    norms_of, residuals = NormEvaluator(b, c, h, pool), Residuals(size, size, size)
    primal, bound, dual = residuals
    primal[:], bound[:], dual[:] = rng.normal(size=(3, size))
    found = norms_of(Point(x, np.append(s, 2), y, np.append(z, 3)), residuals)
    vectors = {"x": x, "y": y, "z": z, "primal": primal, "bound": bound, "dual": dual}
    for name, v in vectors.items():
        norms = getattr(found, name)
        right = abs(v).max(initial=0), abs(v).sum() / max(size, 1), np.linalg.norm(v)
        assert (norms.largest, norms.mean, norms.length) == pytest.approx(right)
    right = c @ x, b @ y + h @ z, s @ z + 6
    assert (found.cost, found.dual_value, found.gamma) == pytest.approx(right)
    for k in range(size):
        spoilt = np.where(np.arange(size) == k, np.nan, x)
        assert np.isnan(norms_of(Point(spoilt, s, y, z), residuals).x.largest)


def test_scaling_by_powers_of_two(rng):
    A = Model(np.zeros(9), rng.lognormal(0, 5, (7, 9))).A
    values, rows, columns = scaled_by_powers_of_two(A)
    for found, factors in zip((rows, columns), scale_factors(A), strict=True):
        assert_allclose(found, 2 ** np.rint(np.log2(factors)))
    assert (values == (rows[:, None] * A.toarray() * columns).ravel("F")).all()


def test_the_scaled_problem_is_the_model(setting):
    problem, E, _, _ = setting
    model, scale = problem.model, problem.column_scale
    x = np.arange(1.0, 8)
    scaled = np.append(np.zeros(7), (model.A @ x)[1:]) / scale
    scaled[:7] = x / scale[:7]
    assert_allclose(problem.c @ scaled, model.c @ x)
    misses = (problem.A @ scaled - problem.b) / problem.row_scale
    assert_allclose(misses, [(model.A @ x)[0] - 1, 0, 0, 0], atol=1e-12)
    values = np.append(x, (model.A @ x)[1:])
    lower = np.append(model.lower, model.row_lower[1:])
    upper = np.append(model.upper, model.row_upper[1:])
    rooms = np.append(values - lower, upper - values)
    found = (E @ scaled - problem.h) * scale[problem.side_column]
    assert_allclose(np.sort(found), np.sort(rooms[np.isfinite(rooms)]))


def test_scaling_undoes_a_disguise(rng):
    A = np.abs(random_model(rng).A.toarray()) + 1
    A *= 10 ** rng.uniform(-6, 6, (len(A), 1)) * 10 ** rng.uniform(-6, 6, A.shape[1])
    rows, columns = geometric_scaling(Model(A[0], A).A, 2)
    scaled = rows[:, None] * A * columns
    assert_allclose(scaled.max(axis=1), 1)
    assert scaled.min() > 0.02


def test_residuals_under_a_quadratic_objective(rng, pool):
    A, root = rng.normal(size=(2, 4, 7))
    problem = ScaledProblem(Model(A[0], A, 0, [0, 1, 2, np.inf], upper=3, Q=root.T @ root), pool)
    (m, n), k = problem.A.shape, len(problem.h)
    x, s, y, z = point = Point(*(rng.random(size) for size in (n, k, m, k)))
    column, sign, Q = problem.side_column, problem.side_sign, problem.Q.toarray()
    primal, bound, dual = found = problem.equations.residuals(point)
    assert_allclose(primal, problem.b - problem.A @ x)
    assert_allclose(bound, problem.h - sign * x[column] + s)
    assert_allclose(dual, problem.c + Q @ x - y @ problem.A - np.bincount(column, sign * z))
    assert found.curvature == pytest.approx(x @ Q @ x)


def test_the_passes_of_the_start(setting, rng):
    problem, E, point, _ = setting
    costs = rng.normal(size=len(point.x))
    s, z = pairs_at(problem, point.x, -costs)
    assert_allclose(s, E @ point.x - problem.h)
    assert_allclose(z, np.linalg.pinv(E.T) @ costs)

    near = np.arange(len(s)) % 4 > 0
    assert mean_room(s, problem.h, near) == pytest.approx(abs(s[near & (problem.h != 0)]).mean())
    u, v = s + max(-1.5 * s.min(), 0.1), z + max(-1.5 * z.min(), 9)
    u, v = u + u[near] @ v[near] / v[near].sum() / 2, v + u[near] @ v[near] / u[near].sum() / 2
    assert shift_pairs(s, z, near, 0.1, 9) == pytest.approx(u[near] @ v[near])
    assert_allclose([s, z], [u, v])


def test_the_passes_of_the_polish(setting, rng):
    problem, E, point, _ = setting
    active, h = np.ones(len(E), np.bool_), problem.h
    active[0] = False
    face = Face(problem, point, active)
    diagonal, x, loose = face.hold(10, 0.1, 1)
    assert (abs(E[active]).sum(axis=0) == 1 - loose).all()
    for j in np.flatnonzero(abs(E[1:]).sum(axis=0) == 2):
        sides = np.flatnonzero(E[:, j])
        assert active[sides[point.s[sides].argmin()]]
    weights = point.z / point.s
    assert_allclose(diagonal, np.where(active, 10 * weights.clip(1), 0.1 * weights) @ abs(E))
    assert (E @ x == h)[active].all()
    assert (x == point.x)[loose > 0].all()

    nudged = x + 1e-6
    face.snap(nudged, 1e-5)
    assert (nudged == x + 1e-6 * loose).all()
    prices = rng.normal(size=len(x))
    right = np.where(active, E @ prices >= -0.1, E @ x - h < -0.2)
    assert face.revise(x, prices, 0.2, 0.1)
    assert (active == right).all()
    assert not face.revise(x, prices, np.inf, np.inf)


def test_a_point_is_aligned_as_a_fresh_array_is(rng):
    for size in range(1, 12):
        point = Point(*rng.random((4, size))).replace(y=np.ones(2 * size + 1))
        assert point.moved(point, 1, 1).x.ctypes.data % 16 == 0


def test_an_accurate_factor_is_trusted_until_the_next(setting, rng):
    problem, E, point, _ = setting
    state, newton = problem.evaluate(point), NewtonSystem(problem.A)
    system = RegularizedSystem(problem, newton, Scales(1, 1), 1e-8)
    system.factorize(state)
    change = rng.normal(size=len(E))
    measured = system.solve(change, 1, 1)
    assert newton.is_trusted
    assert all(map(np.array_equal, measured, system.solve(change, 1, 1)))

    newton.factorize(0.0, floor=1.0)
    assert not newton.is_trusted
    system.solve(100 * change, 1, 1)
    assert not newton.is_trusted
