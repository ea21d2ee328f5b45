import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_allclose

from pathfollow_cli.linalg.kkt import plan
from pathfollow_cli.linalg.kkt.newton import BlockNorms, NewtonSystem
from pathfollow_cli.linalg.kkt.plan import Shape
from pathfollow_cli.runtime import threads

TIGHT = BlockNorms(1e-10, 1e-10)
SOLVERS = ["cholesky", "splu", pytest.param("cudss", marks=pytest.mark.gpu)]


def matrix(rng, m=80, n=150, dense=0):
    A = rng.normal(size=(m, n)) * (rng.random((m, n)) < 3 / m)
    A[:, :m] += np.eye(m)
    A[:, n - dense :] = rng.normal(size=(m, dense))
    return sp.csc_array(A)


def assert_solves(system, A, diagonal, rng):
    dual_rhs, primal_rhs = rng.normal(size=A.shape[1]), A @ rng.normal(size=A.shape[1])
    dx, dy = system.solve(dual_rhs, primal_rhs, TIGHT)
    assert_allclose(A.T @ dy - diagonal * dx, dual_rhs, atol=1e-8)
    assert_allclose(A @ dx, primal_rhs, atol=1e-8)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("shape", Shape)
@pytest.mark.parametrize("dense", [0, 3])
def test_direction_satisfies_both_block_rows(solver, shape, dense, rng):
    A = matrix(rng, dense=dense)
    system = NewtonSystem(A, solver, shape=shape)
    assert system.is_on_gpu == (solver == "cudss")
    for _ in range(2):  # the analysis is reused
        diagonal = 10.0 ** rng.uniform(-2, 2, A.shape[1])
        system.factorize(diagonal, shift=0 if system.is_definite else 1e-9)
        assert_solves(system, A, diagonal, rng)


@pytest.mark.parametrize("shape", Shape)
@pytest.mark.parametrize("solver", SOLVERS)
def test_estimates_are_the_unrefined_solves(solver, shape, rng):
    system = NewtonSystem(matrix(rng, dense=3), solver, shape=shape)
    system.factorize(1 + rng.random(150), shift=1e-6)
    side = rng.normal(size=150), rng.normal(size=80)
    found, expected = system.estimate(*side), system.solve(*side, BlockNorms(np.inf, np.inf))
    assert_allclose(np.concatenate(found), np.concatenate(expected), atol=1e-12)


def test_threads_share_the_assembly_and_the_products(rng, monkeypatch):
    monkeypatch.setattr(threads, "WORK_PER_THREAD", 1)
    A = matrix(rng, dense=3)
    system = NewtonSystem(A, pool=threads.ThreadPool(3))
    system.factorize(np.ones(150))
    assert_solves(system, A, 1, rng)
    assert max(system.errors.values()) < 1


@pytest.mark.parametrize(("has_helper", "size"), [(False, 1), (True, 3)])
def test_a_short_iteration_starts_no_thread(has_helper, size, rng):
    pool = threads.ThreadPool(3)
    pool.reserve(1e9 * has_helper)
    NewtonSystem(matrix(rng), pool=pool)
    assert pool.size == size


@pytest.mark.parametrize("size", [1, 3])
def test_products_go_through_every_row_and_column(size, rng, monkeypatch):
    lengths = rng.integers(0, 6, 40_000)
    columns = np.repeat(np.arange(len(lengths)), lengths)
    rows = (301 * rng.random(len(columns)) ** 3).astype(int)  # of very different lengths
    A = sp.csc_array(
        (rng.normal(size=len(rows)), (rows.astype(np.int32), columns.astype(np.int32)))
    )
    A.sum_duplicates()
    system, diagonal = NewtonSystem(A, pool=threads.ThreadPool(size)), 1 + rng.random(A.shape[1])
    system.factorize(diagonal)
    assert_solves(system, A, diagonal, rng)
    assert max(system.errors.values()) < 100  # with no help from refinement


@pytest.mark.parametrize("solver", SOLVERS[::2])
def test_an_infinite_weight_spoils_no_other_unknown(solver, rng):
    A = matrix(rng, m=150, n=200)
    system = NewtonSystem(A, solver, shape=Shape.AUGMENTED)
    for j in range(200):
        system.factorize(np.where(np.arange(200) == j, np.inf, 1), shift=1e-9)
        _, dy = system.solve(np.ones(200), np.ones(150), BlockNorms(np.inf, np.inf))
        assert np.isfinite(dy).all()


@pytest.mark.parametrize("solver", SOLVERS)
def test_refinement_removes_the_floor_from_free_columns(solver, rng):
    A = matrix(rng)
    diagonal = np.where(np.arange(150) < 10, 0.0, 1.0)
    system = NewtonSystem(A, solver)
    system.factorize(diagonal, floor=1e-4)
    assert_solves(system, A, diagonal, rng)
    assert system.errors["floor"] > 1


@pytest.mark.parametrize("solver", SOLVERS)
def test_dependent_rows(solver, rng):
    A = matrix(rng)
    A = sp.csc_array(sp.vstack([A, A[:5] + A[5:10]]))
    system = NewtonSystem(A, solver)
    system.factorize(np.ones(150))
    assert_solves(system, A, 1, rng)


def test_dense_columns_do_not_fill_the_factor(rng):
    m = 2000
    A = sp.csc_array(sp.hstack([sp.eye_array(m), rng.normal(size=(m, 4)), -sp.eye_array(m)]))
    assert NewtonSystem(A).description.factor_nonzeros < 6 * m


def test_a_huge_alternative_is_never_built(rng, monkeypatch):
    built, build = [], plan.reduced_graph

    def spy(*args):
        built.append(build(*args))
        return built[-1]

    monkeypatch.setattr(plan, "reduced_graph", spy)
    monkeypatch.setattr(plan, "EXPECTED_SAVING", np.inf)
    m = 12_000
    NewtonSystem(
        sp.csc_array(
            sp.hstack([sp.diags_array([1.0, 1.0], offsets=[0, 1], shape=(m, m)), np.ones((m, 1))])
        )
    )
    assert [pattern and len(pattern[0]) - 1 for pattern in built] == [m + 1, None]


def test_a_tall_matrix_is_factorised_on_its_short_side(rng):
    m, n = 3000, 200
    tall = sp.random_array((m, n), density=3 / n, random_state=rng)
    chosen = NewtonSystem(sp.csc_array(sp.hstack([tall, sp.eye_array(m)]))).description
    assert chosen.factor_nonzeros < m + tall.nnz + n * n


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("coupled", [0, 20, 150])
def test_a_quadratic_objective_joins_the_diagonal(solver, coupled, rng):
    A, F = matrix(rng), np.zeros((150, 150))
    F[:coupled, :coupled] = rng.normal(size=(coupled, coupled)) * (rng.random((coupled,) * 2) < 0.1)
    Q = F.T @ F + np.diag(rng.random(150))
    system = NewtonSystem(A, solver, Q=sp.csc_array(Q))
    assert system.is_definite == (coupled == 0)
    system.factorize(np.ones(150), shift=1e-9)
    dual_rhs, primal_rhs = rng.normal(size=150), rng.normal(size=80)
    dx, dy = system.solve(dual_rhs, primal_rhs, TIGHT)
    assert_allclose(A.T @ dy - dx - Q @ dx, dual_rhs, atol=1e-8)
    assert_allclose(A @ dx, primal_rhs, atol=1e-8)
