"""The small kernels on a matrix or a few vectors, against NumPy."""

import numpy as np
import pytest
import scipy.sparse as sp
from numpy.testing import assert_allclose

from pathfollow_cli import Model
from pathfollow_cli.linalg.ordering._graph import Rows
from pathfollow_cli.linalg.sparse import _products
from pathfollow_cli.linalg.sparse._scaling import level_curvature, near_bounds
from pathfollow_cli.linalg.sparse.blocks import Blocks
from pathfollow_cli.linalg.sparse.compressed import compressed, off_diagonal, submatrix
from pathfollow_cli.linalg.sparse.scaling import scaled_hessian


@pytest.fixture(params=[(0, 0), (0, 3), (3, 0), (9, 14)])
def A(request, rng):
    dense = rng.normal(size=request.param) * (rng.random(request.param) < 0.3)
    return Model(np.zeros(request.param[1]), dense).A


def test_products_and_their_sizes(A, rng):
    (x, c), y = rng.normal(size=(2, A.shape[1])), rng.normal(size=A.shape[0])
    dense = A.toarray()
    right = np.append(x, dense @ x), np.append(abs(x), abs(dense) @ abs(x))
    assert_allclose(_products.values(A, x), right, atol=1e-14)
    right = np.append(c - y @ dense, y), np.append(abs(c) + abs(y) @ abs(dense), abs(y))
    assert_allclose(_products.multipliers(A, c, y), right, atol=1e-14)
    with pytest.raises(ValueError, match="each column"):
        _products.values(A, np.append(x, 1))


def test_plain_products(A, rng):
    x, Q = rng.normal(size=A.shape[1]), sp.csc_array(A.T @ A)
    assert_allclose(_products.product(A, x), A.toarray() @ x, atol=1e-14)
    assert_allclose(_products.slope(2 * x, Q, x), 2 * x + Q.toarray() @ x, atol=1e-13)
    assert np.array_equal(_products.diagonal(Q), Q.toarray().diagonal())


def test_a_matrix_from_parts_is_what_scipy_would_make(A):
    parts = A.data, A.indices, A.indptr
    made, right = compressed(*parts, A.shape[0]), sp.csc_array(parts, shape=A.shape)
    assert type(made) is type(right)
    assert vars(made).keys() == vars(right).keys()
    assert np.array_equal((made.T @ made).toarray(), (right.T @ right).toarray())


def test_parts_of_a_matrix(A, rng):
    rows, columns = (rng.random(size) < 0.6 for size in A.shape)
    assert np.array_equal(submatrix(A, rows, columns).toarray(), A.toarray()[rows][:, columns])
    Q = sp.csc_array(A.T @ A)
    rest, right = off_diagonal(Q), Q.toarray() - np.diag(Q.diagonal())
    assert np.array_equal(rest.toarray(), right)


def test_near_bounds():
    model = Model([0, 0], [[1, 1]], -1e12, 6, lower=[2, -np.inf], upper=[1e10, 8])
    assert near_bounds(model, np.array([2.0, 4, 3]), 1e10).tolist() == [1, 0, 0, 0, 2, 2]


def test_rows(A):
    rows, right = Rows(A), A.tocsr()
    for part in "indptr", "indices", "data":
        assert np.array_equal(getattr(rows, part), getattr(right, part))


def test_typical_sizes_of_blocks(rng):
    blocks = Blocks(Model(np.zeros(5), sp.block_diag([np.ones((2, 3)), [[1]], [[1]]])).A)
    values = rng.lognormal(size=(2, 9)) * [1, -1, 0, 1, 0, np.inf, 1, 1, 0]
    found = blocks.typical(values.ravel(), deviations=1.5)
    for block, columns in enumerate([[0, 1, 6], [3, 7]]):
        logs = np.log(abs(values[:, columns]))
        assert found[block] == pytest.approx(np.exp(logs.mean() - 1.5 * logs.std()))
    assert np.isnan(found[2])
    assert_allclose(
        blocks.times(found, np.full(9, 2.0)), 2 * np.nan_to_num(found, nan=1)[blocks.labels]
    )


def test_the_transposed_product(rng):
    A, y = rng.normal(size=(7, 9)) * (rng.random((7, 9)) < 0.4), rng.normal(size=7)
    assert np.allclose(_products.transposed_product(sp.csc_array(A), y), y @ A)


def test_a_symmetric_matrix_is_scaled_and_padded(A, rng):
    n = A.shape[1]
    Q, scale = Model(np.zeros(n), A.T @ A).A, 1 + rng.random(n)
    assert_allclose(
        scaled_hessian(Q, scale, -1, n + 2).toarray(),
        np.pad(-scale[:, None] * Q.toarray() * scale, (0, 2)),
    )


def test_levelled_columns_curve_alike(rng):
    A = Model(np.zeros(6), rng.normal(size=(4, 6))).A
    curvature, row, column = np.append(rng.random(4), [0, 0]), np.empty(4), 1 + rng.random(6)
    before = column.copy()
    level_curvature(A, curvature, 1, row, column)
    mean = np.exp(np.log(curvature * before**2, where=curvature > 0, out=np.zeros(6)).sum() / 4)
    assert_allclose((curvature * column**2)[:4], mean)
    assert (column[4:] == before[4:]).all()
    assert_allclose(abs(row[:, None] * A.toarray() * column).max(axis=1), 1)
