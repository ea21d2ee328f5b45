"""The basis factors and their updates, against dense solves."""

import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_allclose

from pathfollow_cli.linalg.lu._factors import BasisFactors
from pathfollow_cli.linalg.sparse._scaled_matrix import ScaledMatrix
from pathfollow_cli.model import Model


def with_logicals(dense):
    full = np.hstack([dense, -np.eye(len(dense))])
    return full, ScaledMatrix(Model(np.zeros(dense.shape[1]), dense).A)


def scattered(rng, m, n, per_column):
    """Nonsingular in its first m columns, in no particular order."""
    dense = rng.normal(size=(m, n)) * (rng.random((m, n)) < per_column / m)
    dense[rng.permutation(m), np.arange(m)] += 4 + per_column
    return dense


def arrow(rng, m, n):
    """A cycle, which has no singleton, with a full column and a full row."""
    dense = 3 * np.eye(m, n) + np.roll(np.eye(m, n), 1, axis=0)
    dense[:, 5], dense[7] = rng.uniform(1, 2, m), rng.uniform(0, 0.1, n)
    dense[7, 7] = 5
    dense[:, m:] = scattered(rng, m, n, 2)[:, : n - m]
    return dense


def network(rng, m, n):
    """A tree and more arcs: every basis is triangular, and much cancels."""
    dense = np.zeros((m + 1, n))
    for j in range(n):
        dense[(j, rng.integers(j + 1, m + 1)) if j < m else rng.choice(m + 1, 2, False), j] = 1, -1
    return dense[:m]


MATRICES = {
    "one row": lambda rng: rng.uniform(1, 2, (1, 4)),
    "hypersparse": lambda rng: scattered(rng, 300, 500, 1),
    "sparse": lambda rng: scattered(rng, 150, 300, 3),
    "fills in": lambda rng: scattered(rng, 120, 200, 8),
    "dense": lambda rng: rng.normal(size=(70, 140)),
    "long lines": lambda rng: arrow(rng, 200, 300),
    "network": lambda rng: network(rng, 130, 400),
}


def assert_solves(rng, factors, B):
    m = len(B)
    for rhs in (rng.normal(size=m), np.eye(m)[rng.integers(m)]):
        for matrix, transposed in ((B, False), (B.T, True)):
            x = factors.solved(rhs, transposed)
            assert_allclose(matrix @ x, rhs, atol=1e-9 * (1 + np.abs(x).max()))


@pytest.mark.parametrize("kind", MATRICES)
def test_solves_stay_right_through_updates(kind, rng):
    full, A = with_logicals(MATRICES[kind](rng))
    m, n = full.shape
    factors, basic = BasisFactors(A), np.arange(m, dtype=np.int32)
    for _ in range(2):
        assert factors.refactorize(basic) == 0
        assert_solves(rng, factors, full[:, basic])
        for _ in range(min(m + 20, 40)):
            q = rng.choice(np.setdiff1d(np.flatnonzero(full.any(axis=0)), basic))
            column = np.abs(np.linalg.solve(full[:, basic], full[:, q]))
            p = rng.choice(np.flatnonzero(column >= 0.3 * column.max()))
            assert factors.replace(p, full[:, q]) < 1e-9
            basic[p] = q
            assert_solves(rng, factors, full[:, basic])
    assert factors.updates > 0
    assert basic.max() < n


def test_an_update_to_a_singular_basis_is_reported():
    full, A = with_logicals(np.array([[1.0, 2, 2], [3, 1, 6]]))
    factors = BasisFactors(A)
    factors.refactorize(np.array([0, 1], np.int32))
    assert factors.replace(1, full[:, 2]) > 0.1


@pytest.mark.parametrize("kind", [kind for kind in MATRICES if kind != "one row"])
def test_a_singular_basis_is_repaired_with_logicals(kind, rng):
    dense = MATRICES[kind](rng)
    m, n = dense.shape
    dense[:, 3] = 0
    dense[:, 10] = dense[:, 11]
    dense[:, 20] = dense[:, 21] / 3 - 0.7 * dense[:, 22]
    full, A = with_logicals(dense)
    factors, basic = BasisFactors(A), np.arange(m, dtype=np.int32)
    assert factors.refactorize(basic) == 3
    assert (basic >= n).sum() == 3
    assert_solves(rng, factors, full[:, basic])


@pytest.mark.parametrize("kind", MATRICES)
@pytest.mark.parametrize("share", [0.3, 1.0])
def test_the_chosen_columns_span_all_that_were_offered(kind, share, rng):
    dense = MATRICES[kind](rng)
    dense[-1] = dense[0]
    full, A = with_logicals(dense)
    m, n = dense.shape
    offered = rng.permutation(n)[: int(share * n)].astype(np.int32)
    basic = BasisFactors(A).independent_columns(offered, 1e-9)
    assert np.linalg.matrix_rank(full[:, basic]) == m
    assert np.isin(basic, offered).sum() == np.linalg.matrix_rank(dense[:, offered])


def test_a_triangular_basis_has_no_fill(rng):
    full, A = with_logicals(network(rng, 200, 200))
    factors = BasisFactors(A)
    factors.refactorize(rng.permutation(200).astype(np.int32))
    assert factors.nonzeros == np.count_nonzero(full[:, :200])


def test_a_large_arrow_has_little_fill():
    m = 20_000
    B = sp.lil_array(4 * sp.eye_array(m) + sp.eye_array(m, k=1) + sp.eye_array(m, k=-1))
    B[0, 2:], B[2:, 0] = 1e-3, 1e-3
    A = ScaledMatrix(Model(np.zeros(m), B).A)
    factors = BasisFactors(A)
    assert factors.refactorize(np.arange(m, dtype=np.int32)) == 0
    assert factors.nonzeros < 1.5 * B.nnz
    assert_allclose(B @ factors.solved(np.ones(m)), 1)
