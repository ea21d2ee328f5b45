"""The kernels of the scaling, the start and the polish, against the formulas on dense matrices."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from random_models import random_model

from pathfollow_cli.linalg.sparse._scaling import geometric_scaling
from pathfollow_cli.linalg.sparse.scaling import scale_factors, scaled_by_powers_of_two
from pathfollow_cli.model import Model
from pathfollow_cli.path.default._face import Face
from pathfollow_cli.path.default._shifts import mean_room, pairs_at, shift_pairs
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
    return problem, E, point


def test_scaling_by_powers_of_two(rng):
    A = Model(np.zeros(9), rng.lognormal(0, 5, (7, 9))).A
    values, rows, columns = scaled_by_powers_of_two(A)
    for found, factors in zip((rows, columns), scale_factors(A), strict=True):
        assert_allclose(found, 2 ** np.rint(np.log2(factors)))
    assert (values == (rows[:, None] * A.toarray() * columns).ravel("F")).all()


def test_the_scaled_problem_is_the_model(setting):
    problem, E, _ = setting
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


def test_the_passes_of_the_start(setting, rng):
    problem, E, point = setting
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
    problem, E, point = setting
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
