"""Exact answers, against the tests' own rational oracle."""

import io
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from awkward.oracle import exactly
from random_models import random_model

import pathfollow_cli as pf
from pathfollow_cli.answers.answer import encode
from pathfollow_cli.answers.saved_answer import read_answer
from pathfollow_cli.continuous import exact, solver
from pathfollow_cli.events import Working
from pathfollow_cli.linalg.rational import numbers as big
from pathfollow_cli.linalg.rational import vectors as rational

EXACT = pf.Options(exact=True)
BAKERY = pf.Model([3, 5], [[3, 2], [0, 2]], row_upper=[18, 12], upper=[4, np.inf], maximize=True)


def saved(model, solution):
    return read_answer(io.BytesIO(encode(model, solution, 0)), model).solution


@pytest.mark.parametrize("rounds", [exact.ROUNDS, 1])
def test_verdicts_that_turn_on_the_last_digits(rng, rounds, monkeypatch):
    """With one round, rational pivots do all the work."""
    monkeypatch.setattr(exact, "ROUNDS", rounds)
    statuses, overruled = set(), 0
    for _ in range(120):
        model = random_model(rng, 7)
        step = rng.integers(-1, 2, len(model.row_lower)) * 2.0**-44
        model = replace(
            model,
            c=model.c + rng.integers(-1, 2, len(model.c)) * 2.0**-44,
            row_lower=model.row_lower + step,
            row_upper=model.row_upper + step,
        )
        solution = pf.solve(model, EXACT)
        assert pf.verify(model, saved(model, solution)).passed
        statuses.add(solution.status)
        overruled += bool(solution.warnings)
    assert len(statuses) == 3
    assert overruled > 5


def test_whole_data_beside_the_oracle(rng):
    for _ in range(60):
        model = random_model(rng)
        solution, right = pf.solve(model, EXACT), exactly(model)
        assert solution.status == right.status
        assert solution.exact.objective == (right.objective if right.status == "optimal" else None)


def test_numbers_are_read_as_their_shortest_decimals():
    model = pf.Model([1, 1], [[1, 1]], 0.3, 0.3, [0.1, 0.2], [0.1, 0.2])
    assert pf.solve(model, EXACT).exact.objective == Fraction(3, 10)
    assert pf.solve(replace(model, row_lower=0.1 + 0.2, row_upper=1), EXACT).status == "infeasible"


def test_fractions_of_thousands_of_digits_survive(rng):
    n = 400
    A = np.eye(n) * rng.uniform(1, 2, n) - np.eye(n, k=1) * rng.uniform(1, 2, n)
    model = pf.Model(np.ones(n), A, np.arange(n) == n - 1, np.arange(n) == n - 1)
    solution = pf.solve(model, EXACT)
    assert solution.exact.objective.denominator > 10**5000
    assert saved(model, solution).exact == solution.exact
    assert pf.verify(model, saved(model, solution)).passed
    assert "objective" in repr(solution.exact)


def test_verify_rejects_the_least_error():
    solution, tiny = pf.solve(BAKERY, EXACT), Fraction(1, 10**40)
    assert solution.exact == pf.Exact(36, (2, 6), (1, Fraction(3, 2)))
    for wrong, words in (
        ({"x": (2 + tiny, Fraction(6))}, "outside its bounds"),
        ({"x": (2 - tiny, Fraction(6))}, "not at the bound"),
        ({"duals": (1 + tiny, Fraction(3, 2))}, "not at the bound"),
        ({"objective": 36 + tiny}, "exact objective"),
        ({"duals": None}, "needs duals"),
    ):
        claim = replace(solution, exact=replace(solution.exact, **wrong))
        assert words in pf.verify(BAKERY, claim).fault
    assert "exact number" in pf.verify(BAKERY, replace(solution, x=np.array([2.1, 6]))).fault
    assert "stated as 37" in pf.verify(BAKERY, replace(solution, objective=37)).fault


def test_verify_rejects_a_certificate_of_another_model():
    infeasible = pf.Model([1], [[1], [1]], [1, -np.inf], [np.inf, 1 - 1e-15])
    unbounded = pf.Model([-1, 0], [[1, -1]], row_upper=1)
    for model, changes in (
        (infeasible, [{"row_upper": [np.inf, 1]}, {"row_lower": -np.inf}]),
        (unbounded, [{"c": [0, 0]}, {"upper": 1e15}]),
    ):
        solution = pf.solve(model, EXACT)
        assert pf.verify(model, solution).passed
        assert not any(pf.verify(replace(model, **each), solution).passed for each in changes)


def test_an_unfinished_proof_is_not_presented_as_one(monkeypatch):
    monkeypatch.setattr(rational, "INTERVAL", 0)
    solution = solver.run(BAKERY, EXACT, lambda event: isinstance(event, Working))
    assert (solution.status, solution.exact, solution.objective) == ("optimal", None, 36)
    assert "lacks the exact proof" in solution.message


def test_without_gmp():
    assert big.Rational is not Fraction
    code = """if True:
        import sys
        sys.modules["gmpy2"] = None
        from fractions import Fraction
        import pathfollow_cli as pf
        from pathfollow_cli.linalg.rational import numbers as big
        assert big.Rational is Fraction
        solution = pf.solve(pf.Model([1], [[3]], 1), pf.Options(exact=True))
        assert solution.exact.x == (Fraction(1, 3),)
        assert big.parsed(big.spelled(long := Fraction(-(7**9000), 3))) == long
    """
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize("name", ["afiro", "etamacro", "scsd6", "degen2"])
def test_netlib(models, name):
    model = pf.read(models / f"netlib/{name}.mps.gz")
    solution = pf.solve(model, pf.Options(exact=True, ranging=True))
    assert solution.objective == pytest.approx(pf.solve(model).objective, 1e-9)
    assert pf.verify(model, saved(model, solution)).passed
    assert name != "afiro" or solution.exact.objective == Fraction(-406659, 875)
