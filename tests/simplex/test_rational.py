"""Rational elimination and pivots, against dense sums and the tests' own oracle."""

from fractions import Fraction

import numpy as np
import pytest
from awkward.oracle import exactly
from random_models import random_model

from pathfollow_cli.linalg.rational.lu import RationalLU
from pathfollow_cli.linalg.rational.vectors import (
    BudgetExceededError,
    WorkBudget,
    as_written,
    sparse,
    sparse_columns,
)
from pathfollow_cli.simplex.rational import RationalSimplex


def of(vector):
    return sparse(np.arange(len(vector)), np.asarray(vector, float), as_written)


def dense(vector, size):
    return np.array([vector.get(k, 0) for k in range(size)], object)


def test_elimination(rng):
    ranks = set()
    for _ in range(100):
        n = rng.integers(1, 9)
        B, b = rng.integers(-3, 4, (n, n)) * (rng.random((n, n)) < 0.5), rng.integers(-3, 4, n)
        lu = RationalLU(dict(enumerate(map(of, B.T))), WorkBudget(np.inf))
        assert len(lu.dependent) == len(lu.spare_rows) == n - np.linalg.matrix_rank(B)
        ranks.add(len(lu.dependent))
        if not lu.dependent:
            assert (B @ dense(lu.solve(of(b)), n) == b).all()
            assert (dense(lu.solve_transposed(of(b)), n) @ B == b).all()
    assert {0, 1, 2} <= ranks


def test_a_budget_ends_the_work(rng):
    with pytest.raises(BudgetExceededError):
        RationalLU(dict(enumerate(map(of, rng.random((20, 20))))), WorkBudget(1e6))


def test_short_decimals_are_read_as_written():
    assert as_written(0.1) + as_written(0.2) == as_written(0.3)
    assert as_written(1 / 3) == Fraction(1 / 3)


def test_pivots_from_any_basis(rng):
    statuses = set()
    for _ in range(150):
        model, budget = random_model(rng), WorkBudget(np.inf)
        m, n = model.A.shape
        bounds = np.append(model.lower, model.row_lower), np.append(model.upper, model.row_upper)
        if (bounds[0] > bounds[1]).any():
            continue
        simplex = RationalSimplex(
            sparse_columns(model.A, np.arange(m), np.arange(n), as_written, budget),
            of(model.sign * model.c),
            [[v if np.isinf(v) else as_written(v) for v in side.tolist()] for side in bounds],
            budget,
        )
        basic = set(rng.permutation(m + n)[:m].tolist())
        status, right = simplex.optimize(basic, [0.0] * (m + n), [1.0] * (m + n)), exactly(model)
        assert status == right.status
        statuses.add(status)
        if status == "optimal":
            assert (
                int(model.sign) * simplex.objective + as_written(model.constant) == right.objective
            )
    assert len(statuses) == 3
