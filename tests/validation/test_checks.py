"""The kernels that check a model's numbers, against NumPy."""

import numpy as np
import pytest
import scipy.sparse as sp

from pathfollow_cli import Model
from pathfollow_cli.validation._checks import (
    as_bounds,
    crossed,
    extremes,
    first_unknown,
    is_symmetric,
)

inf = np.inf


def test_extremes_and_bounds_see_every_entry(rng):
    values = rng.normal(size=18)[::2] * 10.0 ** rng.integers(15, 25, 9)
    assert extremes(values) == (abs(values).min(), abs(values).max())
    assert (as_bounds(values, 1e20) == np.where(abs(values) < 1e20, values, values * inf)).all()
    for k in range(9):
        spoilt = np.where(np.arange(9) == k, np.nan, values)
        assert np.isnan(extremes(spoilt)[1])
        assert as_bounds(spoilt, 1e20) is None


def test_crossed_bounds():
    lower, upper = np.array([[0, 1, inf, -inf, -inf, 2], [0, 0, inf, -inf, inf, 3]])
    assert crossed(lower, upper) == (1, 2, 3)


def test_the_first_unknown_word():
    known = np.array(["basic", "zero"])
    for words, position in (("zero basic", -1), ("zero zer basin", 1), ("zeros basic", 0)):
        assert first_unknown(np.array(words.split()), known) == position


def test_symmetry_is_exact(rng):
    verdicts = set()
    for _ in range(500):
        n = rng.integers(1, 6)
        Q = np.triu(rng.integers(0, 3, (n, n)))
        Q = Q + np.triu(Q, 1).T
        for _ in range(rng.integers(3)):
            Q[tuple(rng.integers(n, size=2))] = rng.integers(3)
        verdicts.add(verdict := is_symmetric(Model(np.zeros(n), Q).A))
        assert verdict == (Q == Q.T).all()
    assert verdicts == {True, False}


@pytest.mark.parametrize("kind", [">f8", "f4", np.longdouble, "packed", "read-only"])
def test_a_model_takes_numbers_however_they_are_stored(kind):
    values = np.array([1.0, 2.0, 4.0])
    if kind == "packed":
        stored = np.zeros(3, [("flag", "u1"), ("value", "f8")])["value"]
        stored[:] = values
    else:
        stored = np.frombuffer(values.tobytes()) if kind == "read-only" else values.astype(kind)
    model = Model(stored, sp.diags_array(values), upper=stored, row_upper=stored)
    assert model.c.tolist() == model.upper.tolist() == model.row_upper.tolist() == [1, 2, 4]
