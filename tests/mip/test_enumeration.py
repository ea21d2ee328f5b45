"""A slice of `python -m benchmarks robustness --integer`, and the debug solution."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from awkward import integer, structured

import pathfollow_cli as pf
from pathfollow_cli.mip._shared import Verdict
from pathfollow_cli.mip.debugging import DebugSolutionError
from pathfollow_cli.mip.run import Run
from pathfollow_cli.mip.solver import run


@pytest.mark.parametrize("first", [0, 150])
def test_small_models_of_every_kind_agree_with_enumeration(first):
    assert [found for seed in range(first, first + 150) if (found := integer.fault(seed))] == []


@pytest.mark.parametrize("seed", [2114, 2482])
def test_rounding_noise_is_not_taken_for_data(seed):
    """In one, presolve leaves a cost of 1e-16. In the other, probing finds a bound with errors."""
    assert integer.fault(seed) is None


@pytest.mark.parametrize("seed", [77, 88, 99, 139, 211, 258, 277, 477, *range(20)])
def test_searches_of_larger_models_agree(seed):
    """On the first eight, a cut is wrong unless it allows for the rounding of a big M."""
    assert structured.fault(seed) is None


def test_those_models_have_every_status_and_every_part():
    seen = Counter()
    for seed in range(0, 200, 2):
        model, status, *_ = integer.case(seed)
        seen.update([status, *(f"sos{each.kind}" for each in model.sos)])
        seen.update(semi=model.semicontinuous is not None, indicator=bool(model.indicators))
    assert len(seen) == 7
    assert min(seen.values()) >= 5


def planted(rng):
    """Knapsack rows on binaries, and flows behind switches. Returns it with a good solution."""
    A = rng.integers(1, 40, (5, 24)) * (rng.random((5, 24)) < 0.6)
    flows = np.hstack([-np.eye(6, 18) * rng.integers(2, 9, (6, 1)), np.eye(6)])
    model = pf.Model(
        np.r_[rng.integers(5, 40, 6), -rng.integers(5, 60, 18)],
        np.vstack([A, flows]),
        row_upper=np.r_[A.sum(axis=1) * 0.4, np.zeros(6)],
        upper=np.r_[np.full(18, rng.integers(1, 3)), np.full(6, np.inf)],
        integer=np.arange(24) < 18,
    )
    return model, pf.solve(model, pf.Options(node_limit=50, seed=1)).x


@pytest.mark.parametrize("presolve", [True, False])
def test_nothing_excludes_a_debug_solution(presolve, rng):
    for _ in range(15):
        model, x = planted(rng)
        solution = run(model, pf.Options(gap=0, presolve=presolve), debug_solution=x)
        assert solution.objective <= model.c @ x + 1e-6


def test_a_debug_solution_names_what_excludes_it(monkeypatch):
    """Each of these points is no solution, and so is rightly excluded."""
    model = pf.Model([-3, -2, -2], [[2, 2, 2], [2, 0, 0]], row_upper=[3, 1], upper=1, integer=True)
    with pytest.raises(DebugSolutionError, match="singleton row"):
        run(model, pf.Options(), debug_solution=np.array([1.0, 0, 0]))
    with pytest.raises(DebugSolutionError, match="a bound from row 1"):
        run(model, pf.Options(presolve=False), debug_solution=np.array([1.0, 0, 0]))
    triangle = replace(model, A=1 - np.eye(3), row_lower=-np.inf, row_upper=1, row_names=None)
    monkeypatch.setattr(Run, "offer", lambda *_, **__: Verdict.REJECTED)
    with pytest.raises(DebugSolutionError, match="cut excludes"):
        run(triangle, pf.Options(presolve=False), debug_solution=np.full(3, 0.4))
