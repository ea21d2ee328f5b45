"""Hard cases again, permuted and with their last bits changed: no verdict may rest on luck."""

import json

import numpy as np
import pytest
from hard_models import FAMILIES, penalties
from last_bit import nudged, permuted, wobble
from numpy.testing import assert_allclose
from random_models import oracle, random_model

from pathfollow_cli.continuous.solver import run
from pathfollow_cli.explanation.explain import explain
from pathfollow_cli.formats import read
from pathfollow_cli.model import Model
from pathfollow_cli.options import CHAPTER_METHODS, Options
from pathfollow_cli.problems.regression import l1


def shaken(rng, model):
    return nudged(rng, permuted(rng, model))


def assert_answer(solution, status, objective):
    assert solution.status == status
    if status == "optimal":
        assert solution.objective == pytest.approx(objective, rel=1e-6, abs=1e-6)


@pytest.mark.parametrize("presolve", [True, False])
def test_numerics_cases(presolve, cases, rng):
    for name, expected in json.loads((cases / "numerics/expected.json").read_text()).items():
        model = shaken(rng, read(cases / "numerics" / name))
        solution = run(model, Options(presolve=presolve))
        assert_answer(solution, expected["status"], expected.get("objective"))


@pytest.mark.parametrize("family", FAMILIES)
def test_hard_families(family, rng):
    for seed in range(4):
        model, status, objective = family(np.random.default_rng(seed))
        solution = run(shaken(rng, model), Options(presolve=seed % 2 == 0))
        assert_answer(solution, status, objective)


@pytest.mark.parametrize("seed", [2, 7])
def test_the_rounding_of_a_steep_cost_is_no_dual_residual(seed):
    model, status, objective = penalties(np.random.default_rng(seed))
    for order in range(12):
        solution = run(permuted(np.random.default_rng(order), model), Options(presolve=False))
        assert_answer(solution, status, objective)


@pytest.mark.parametrize("method", CHAPTER_METHODS)
def test_the_chapters_methods(method, rng):
    for seed in range(6):
        model = random_model(np.random.default_rng(seed), largest=6)
        assert_answer(run(shaken(rng, model), Options(method=method)), *oracle(model))


def test_a_conflict_among_dependent_rows(rng):
    """Three differences add up to 0, yet must each be at least 1. The last row plays no part."""
    A = [[0.1, -0.1, 0], [0, 0.3, -0.3], [-0.7, 0, 0.7], [1, 1, 1]]
    model = Model(np.ones(3), A, row_lower=[0.1, 0.3, 0.7, 5])
    for _ in range(5):
        found = explain(shaken(rng, model))
        assert (found.status, found.irreducible) == ("infeasible", True)
        assert_allclose(sorted(member.value for member in found.members), [0.1, 0.3, 0.7])


@pytest.mark.parametrize("method", ["auto", "affine"])
@pytest.mark.parametrize("outlier", [0, 1e12])
def test_a_line_that_fits_to_the_last_bit(outlier, method, rng):
    for _ in range(5):
        t = rng.permutation(20)
        A = np.column_stack([t, 3 * t]) * wobble(rng, (20, 2))
        b = (3 + 2 * t + outlier * (t == 7)) * wobble(rng, 20)
        fit = l1(A, b, intercept=True, method=method)
        assert (fit.status, fit.collinear) == ("optimal", (1,))
        assert_allclose([fit.intercept, *fit.coefficients], [3, 2, 0], atol=1e-5)
