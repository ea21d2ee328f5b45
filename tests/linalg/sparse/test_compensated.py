"""Double-double sums, against fractions."""

from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse as sp

from pathfollow_cli.linalg.sparse._compensated import plus, residual

exact = np.vectorize(Fraction, otypes=[object])


def test_a_sum_keeps_twice_the_digits(rng):
    changes = rng.normal(size=(6, 20)) * 10.0 ** rng.integers(-12, 1, (6, 20))
    v = np.zeros((2, 20))
    for change in changes:
        v = plus(v, change)
    assert max(abs(exact(v).sum(axis=0) - exact(changes).sum(axis=0))) < 1e-29
    assert (abs(v[1]) <= np.spacing(abs(v[0]))).all()


def test_a_residual_survives_cancellation(rng):
    M = rng.normal(size=(9, 7)) * (rng.random((9, 7)) < 0.6)
    v = rng.normal(size=(2, 9)) * [[1], [1e-17]]
    b = v[0] @ M
    right = exact(b) - exact(v).sum(axis=0) @ exact(M)
    assert max(abs(exact(residual(b, sp.csc_array(M), v)) - right)) < 1e-29
    assert (residual(np.full(7, -np.inf), sp.csc_array(M), v) == -np.inf).all()


def test_shapes_are_checked():
    with pytest.raises(ValueError, match="two rows"):
        plus(np.zeros((2, 3)), np.zeros(2))
    with pytest.raises(ValueError, match="a row for each"):
        residual(np.zeros(2), sp.csc_array((3, 3)), np.zeros((2, 3)))
