import numpy as np
import pytest
import scipy.sparse as sp
from graphs import graph_of, grid, random_pattern
from numpy.testing import assert_allclose, assert_array_equal

from pathfollow_cli.linalg.cholesky import layout, ldl, schedule
from pathfollow_cli.linalg.cholesky.factor import FactorTooLargeError
from pathfollow_cli.linalg.kkt.superlu import SuperLU
from pathfollow_cli.linalg.ordering.elimination import by_minimum_degree
from pathfollow_cli.linalg.sparse._vectors import Vectors
from pathfollow_cli.runtime import machine, threads
from pathfollow_cli.runtime.threads import ThreadPool

CUDSS = pytest.param("cudss", marks=pytest.mark.gpu)


def factorized(K, kind="ldl", threads=1):
    graph, signs = graph_of(K), np.sign(K.diagonal())
    elimination = by_minimum_degree(graph)
    if kind == "ldl":
        factor = ldl.SupernodalLDL(graph, elimination, signs, ThreadPool(threads))
    elif kind == "cudss":
        from pathfollow_cli.linalg.gpu.factor import GpuLDL

        factor = GpuLDL(graph, elimination, signs)
    else:
        factor = SuperLU(graph, elimination, eager_pivoting=kind == "pivoted")
    vectors = vectors_of(factor)
    columns = np.repeat(factor.order, np.diff(vectors.fetch(factor.matrix_start)))
    factor.factorize(vectors.place(K[factor.order[vectors.fetch(factor.matrix_rows)], columns]))
    return factor


def vectors_of(factor):
    if factor.name != "cuDSS":
        return Vectors(ThreadPool(1))
    from pathfollow_cli.linalg.gpu.vectors import GpuVectors

    return GpuVectors()


def solve(factor, b):
    x, vectors = np.empty_like(b), vectors_of(factor)
    x[factor.order] = vectors.fetch(factor.solve(vectors.place(b[factor.order])))
    return x


@pytest.mark.parametrize("kind", ["ldl", "splu", "pivoted", CUDSS])
@pytest.mark.parametrize("negative", [0, 0.4])
@pytest.mark.parametrize(("n", "density"), [(1, 0), (40, 0.05), (300, 0.01), (450, 0.2)])
def test_solution_matches_a_dense_solve(kind, negative, n, density, rng):
    K = np.triu(rng.normal(size=(n, n))) * random_pattern(rng, n, density)
    K += K.T
    K += np.diag((abs(K).sum(axis=0) + 1) * np.where(rng.random(n) < negative, -1, 1))
    b = rng.normal(size=n)
    assert_allclose(solve(factorized(K, kind), b), np.linalg.solve(K, b), atol=1e-12)


@pytest.mark.parametrize("width", [*range(1, 13), 18, 23])
def test_panels_of_every_shape(width, rng, monkeypatch):
    """Columns and rows are taken in fours and eights, with some left over."""
    monkeypatch.setattr(layout, "PANEL_WIDTH", width)
    for n in range(40, 48):
        B = rng.normal(size=(n, n))
        K, b = B @ B.T + n * np.eye(n), rng.normal(size=n)
        assert_allclose(solve(factorized(K), b), np.linalg.solve(K, b), atol=1e-13)


@pytest.mark.parametrize("kind", ["ldl", "splu", CUDSS])
def test_a_singular_consistent_system_is_solved(kind, rng):
    B = rng.integers(-2, 3, (60, 35)).astype(float)
    K = B @ B.T
    b = K @ rng.normal(size=60)
    assert_allclose(K @ solve(factorized(K, kind), b), b, atol=1e-8)


def test_a_pivot_of_the_wrong_sign_is_replaced():
    factor = factorized(np.array([[1.0, 2.0], [2.0, 1.0]]))
    assert factor.replaced_pivots == 1
    assert_allclose(sorted(solve(factor, np.ones(2))), [0, 1], atol=1e-12)


def test_threads_agree_with_one_and_repeat_exactly(rng, monkeypatch):
    monkeypatch.setattr(layout, "PANEL_WIDTH", 24)
    monkeypatch.setattr(threads, "WORK_PER_THREAD", 1)
    K, b = grid(130), rng.normal(size=130**2)
    alone, shared = factorized(K), factorized(K, threads=3)

    assert shared.threads == 3
    assert_allclose(K @ solve(alone, b), b, atol=1e-9)
    assert_allclose(solve(shared, b), solve(alone, b), rtol=1e-11, atol=1e-11)
    assert_array_equal(solve(factorized(K, threads=3), b), solve(shared, b))


@pytest.mark.parametrize("threads", [2, 5])
def test_threads_share_the_updates_of_a_panel_that_all_others_reach(threads, rng, monkeypatch):
    monkeypatch.setattr(schedule, "LEAST_SHARES", 1e-3)
    counts, find = [], schedule._partial_sums
    monkeypatch.setattr(
        schedule, "_partial_sums", lambda *given: counts.append(find(*given)) or counts[-1]
    )
    border = rng.normal(size=(4000, 12))
    K = sp.block_array([[sp.eye_array(4000), border], [border.T, -np.eye(12)]], format="csr")
    b = rng.normal(size=4012)
    shared = solve(factorized(K, threads=threads), b)
    assert len(counts[0]) > threads
    assert_allclose(K @ shared, b, atol=1e-10)
    monkeypatch.setattr(ThreadPool, "start_helper", lambda *_: None)
    assert_array_equal(solve(factorized(K, threads=threads), b), shared)


def test_threads_divide_the_panels_of_a_dense_factor(rng):
    B, b = rng.normal(size=(500, 500)), rng.normal(size=500)
    K = B @ B.T + 500 * np.eye(500)
    assert_allclose(solve(factorized(K, threads=3), b), np.linalg.solve(K, b), atol=1e-12)


@pytest.mark.parametrize("negative", [0, 0.4])
@pytest.mark.parametrize("units", [0, 12])
def test_large_updates_land_in_their_rows_whatever_the_scale(negative, units, rng):
    """Two blocks meet a third at random, so that some updates land with gaps."""
    block = np.repeat([0, 1, 2], [230, 230, 301])
    meets = np.where(block == 2, rng.integers(0, 3, 761), block)
    pattern = (meets[:, None] + meets != 1) | (block[:, None] == block)
    K = np.triu(rng.normal(size=(761, 761))) * pattern
    K += K.T + np.diag(np.where(rng.random(761) < negative, -200, 200))
    scale, b = 10.0 ** rng.uniform(-units / 2, units, 761), rng.normal(size=761)
    scaled = scale[:, None] * K * scale
    alone, shared = (solve(factorized(scaled, "ldl", t), scale * b) * scale for t in (1, 3))
    assert abs(K @ alone - b).max() < 1e-11
    assert_allclose(shared, alone, atol=1e-14)


def test_a_pool_whose_helpers_never_come_gives_the_same_bits(rng, monkeypatch):
    K, b = grid(130), rng.normal(size=130**2)
    shared = solve(factorized(K, threads=3), b)
    monkeypatch.setattr(ThreadPool, "start_helper", lambda *_: None)
    assert_array_equal(solve(factorized(K, threads=3), b), shared)


def test_a_factor_that_cannot_be_allocated_is_reported_with_its_size(monkeypatch):
    monkeypatch.setattr(machine, "available_memory", lambda: 16)
    with pytest.raises(FactorTooLargeError, match="1,275 nonzeros"):
        factorized(sp.csr_array(np.ones((50, 50))))
