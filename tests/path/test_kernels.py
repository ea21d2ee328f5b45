"""The kernels of an iteration, on one thread, on three and on a GPU, against dense formulas."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from pathfollow_cli.linalg.kkt.newton import NewtonSystem
from pathfollow_cli.model import Model
from pathfollow_cli.path import _point
from pathfollow_cli.path.default import regularized
from pathfollow_cli.path.default.homogeneous import HomogeneousForm
from pathfollow_cli.path.default.infeasible import InfeasibleForm
from pathfollow_cli.path.default.kernels import kernels_for
from pathfollow_cli.path.default.regularized import RegularizedSystem, Scales
from pathfollow_cli.path.default.scaled import ScaledProblem
from pathfollow_cli.path.default.states import States
from pathfollow_cli.path.point import Point
from pathfollow_cli.runtime import threads


class Setting:
    def __init__(self, model, where, rng):
        self.problem = problem = ScaledProblem(model)
        (m, n), k = problem.A.shape, len(problem.h)
        self.E = np.zeros((k, n))
        self.E[np.arange(k), problem.side_column] = problem.side_sign
        s, z = 1 + rng.random((2, k))
        self.point = Point(rng.normal(size=n), s, rng.normal(size=m), z)
        self.newton = NewtonSystem(problem.A, *where, Q=problem.Q)
        self.kernels = kernels_for(problem, self.newton)
        self.vectors, self.states = self.kernels.vectors, States(problem, self.kernels)
        self.system = RegularizedSystem(self.kernels.equations, self.newton, Scales(1, 1), 1e-8)

    def state(self):
        return self.states.evaluate(self.kernels.place(self.point))

    def direction(self, form, point, change):
        newton = form.linearize(form.evaluate(self.kernels.place(point)))
        return newton(self.vectors.place(change)).fetched()


@pytest.fixture(params=[1, 3, pytest.param("gpu", marks=pytest.mark.gpu)])
def where(request, monkeypatch):
    monkeypatch.setattr(threads, "WORK_PER_THREAD", 1)
    return ["cudss"] if request.param == "gpu" else ["cholesky", threads.ThreadPool(request.param)]


@pytest.fixture
def setting(rng, where, monkeypatch):
    monkeypatch.setattr(regularized, "DEFINITE_SHIFT", 0)
    A = rng.normal(size=(4, 7))
    lower = [0, -1, -np.inf, 2, 0, 0, -np.inf]
    upper = [np.inf, 4, 3, 5, np.inf, np.inf, 1]
    model = Model(A[0] ** 2, A, [1, -np.inf, 0, 2], [1, 3, 5, np.inf], lower, upper)
    return Setting(model, where, rng)


def test_a_full_newton_step_removes_the_residuals(setting, rng):
    problem, E, point = setting.problem, setting.E, setting.point
    form = InfeasibleForm(setting.states, setting.system, setting.state())
    d = setting.direction(form, point, change := rng.normal(size=len(E)))

    x, s, y, z = point.moved(d, 1, 1)
    assert_allclose(problem.A @ x, problem.b, atol=1e-10)
    assert_allclose(E @ x - s, problem.h, atol=1e-10)
    assert_allclose(problem.A.T @ y + E.T @ z, problem.c, atol=1e-10)
    assert_allclose(point.z * d.s + point.s * d.z, change, atol=1e-10)


def test_a_full_step_solves_the_homogeneous_equations(setting, rng):
    problem, E, point = setting.problem, setting.E, HomogeneousForm.embed(setting.point)
    form = HomogeneousForm(setting.states, setting.system)
    d = setting.direction(form, point, change := rng.normal(size=len(point.s)))

    x, (*s, tau), y, (*z, kappa) = point.moved(d, 1, 1)
    assert_allclose(problem.A @ x, tau * problem.b, atol=1e-9)
    assert_allclose(E @ x - s, tau * problem.h, atol=1e-9)
    assert_allclose(problem.A.T @ y + E.T @ z, tau * problem.c, atol=1e-9)
    assert_allclose(problem.b @ y + problem.h @ z - problem.c @ x, kappa, atol=1e-9)
    assert_allclose(point.z * d.s + point.s * d.z, change, atol=1e-9)


def test_an_accurate_factor_is_trusted_until_the_next(setting, rng):
    system, newton = setting.system, setting.newton
    system.factorize(setting.state())
    change = setting.vectors.place(rng.normal(size=len(setting.E)))
    measured = system.solve(change, 1, 1).fetched()
    assert newton.is_trusted
    assert_allclose(np.hstack([*system.solve(change, 1, 1).fetched()]), np.hstack([*measured]))

    newton.factorize(0.0, floor=1.0)
    assert not newton.is_trusted
    system.solve(100 * change, 1, 1)
    assert not newton.is_trusted


def test_residuals_under_a_quadratic_objective(rng, where):
    A, root = rng.normal(size=(2, 4, 7))
    setting = Setting(Model(A[0], A, 0, [0, 1, 2, np.inf], upper=3, Q=root.T @ root), where, rng)
    problem, E, (x, s, y, z), state = setting.problem, setting.E, setting.point, setting.state()
    (primal, bound, dual), Q = map(setting.vectors.fetch, state.residuals), problem.Q.toarray()
    assert_allclose(primal, problem.b - problem.A @ x)
    assert_allclose(bound, problem.h - E @ x + s)
    assert_allclose(dual, problem.c + Q @ x - y @ problem.A - z @ E)
    assert state.residuals.curvature == pytest.approx(x @ Q @ x)

    scale, measures = problem.column_scale, setting.states.measure(state)
    rho = abs(primal / problem.row_scale).sum() + abs(bound) @ abs(E) @ scale
    assert (measures.rho, measures.sigma) == pytest.approx((rho, abs(dual / scale).sum()))


def test_step_kernels(setting, rng):
    s, z = 1 + rng.random((2, 50))
    ds, dz = 2 * rng.normal(size=(2, 50))
    kernels, fetch = setting.kernels, setting.vectors.fetch
    point, direction = kernels.place(Point(s, s, z, z)), kernels.place(Point(ds, ds, dz, dz))
    line = kernels.line(point, direction)

    for v, dv, found in (
        (s, ds, (line.primal_limit, line.primal_blocker)),
        (z, dz, (line.dual_limit, line.dual_blocker)),
    ):
        assert found == pytest.approx(_point.boundary(v, dv))
        assert found == pytest.approx((1 / max(-dv / v), np.argmax(-dv / v)))
    assert _point.boundary(s, abs(ds)) == (np.inf, -1)
    assert kernels.line(point, point).primal_limit == np.inf
    assert_allclose(line.complementarity(), (s + line.primal * ds) @ (z + line.dual * dz))
    j, k = line.primal_blocker, line.dual_blocker
    right = s[j] * (z + line.dual * dz)[j], z[k] * (s + line.primal * ds)[k]
    assert line.blocking_products() == pytest.approx(right)
    right = [s + 0.3 * ds, s + 0.3 * ds, z + 0.6 * dz, z + 0.6 * dz]
    assert_allclose([*line.moved(0.3, 0.6).fetched()], right)
    assert_allclose([*point.moved(direction, 0.3, 0.6).fetched()], right)
    assert_array_equal(fetch(kernels.affine_change(point)), -s * z)
    assert_allclose(fetch(line.second_order_change(2, 0.5)), 2 - s * z - 0.5 * ds * dz)
    products = (s + 0.3 * ds) * (z + 0.6 * dz)
    right = z * ds + s * dz + np.maximum(np.clip(products, 1, 2) - products, -2)
    assert_allclose(fetch(line.recentred_change(0.3, 0.6, 1, 2)), right)


def test_the_best_blend_goes_furthest(setting, rng):
    place, line_of = setting.kernels.place, setting.kernels.line
    for _ in range(20):
        point, (old, new) = 1 + rng.random((4, 200)), rng.normal(size=(2, 4, 200))
        at = place(Point(*point))
        line = line_of(at, place(Point(*new.copy())), line_of(at, place(Point(*old))))
        blend = [*line.moved(1, 1).fetched()] - point
        weights = (blend - old) / (new - old)

        assert_allclose(weights, np.repeat(weights[[0, 0, 2, 2], :1], 200, axis=1))
        for k, limit in (1, line.primal_limit), (3, line.dual_limit):
            tried = (old[k] + w * (new[k] - old[k]) for w in (0.15, 0.5, 1, 1.4))
            assert limit >= min(max(_point.boundary(point[k], d)[0] for d in tried), 1) - 1e-12
            assert limit == pytest.approx(_point.boundary(point[k], blend[k])[0])


@pytest.mark.parametrize(
    ("rows", "columns", "lower"), [(0, 1, 0), (1, 1, -np.inf), (4, 4, 0), (7, 7, 0), (30, 50, 0)]
)
def test_norms_see_every_entry(rows, columns, lower, rng, where):
    A, Q = rng.normal(size=(rows, columns)), np.eye(columns) + 1
    setting = Setting(Model(rng.normal(size=columns), A, 1, 1, lower + 1, Q=Q), where, rng)
    problem, (x, s, y, z) = setting.problem, setting.point
    setting.point = Point(x, np.append(s, 2), y, np.append(z, 3))
    state = setting.state()
    found, names = state.norms, ("x", "y", "z", "primal", "bound", "dual")
    for name, v in zip(names, [x, y, z, *map(setting.vectors.fetch, state.residuals)], strict=True):
        norms = getattr(found, name)
        right = abs(v).max(initial=0), abs(v).sum() / max(len(v), 1), np.linalg.norm(v)
        assert (norms.largest, norms.mean, norms.length) == pytest.approx(right)
    right = problem.c @ x, problem.b @ y + problem.h @ z, s @ z + 6
    assert (found.cost, found.dual_value, found.gamma) == pytest.approx(right)
    for k in range(columns):
        setting.point = Point(np.where(np.arange(columns) == k, np.nan, x), s, y, z)
        assert np.isnan(setting.state().norms.x.largest)


@pytest.mark.parametrize("size", [0, 1, 7, 50])
def test_vectors(setting, rng, size):
    vectors, (u, v) = setting.vectors, rng.normal(size=(2, size))
    left, right = vectors.place(u.copy()), vectors.place(v)
    assert vectors.dot(left, right) == pytest.approx(u @ v)
    assert vectors.weighted_size(left, right) == pytest.approx(abs(u) @ v)
    vectors.add(left, 3, right)
    assert_allclose(vectors.fetch(left), u + 3 * v)
