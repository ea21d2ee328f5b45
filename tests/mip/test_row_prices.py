from dataclasses import replace

import numpy as np
import pytest
import scipy.sparse as sp

import pathfollow_cli as pf
from pathfollow_cli.mip import first_relaxation
from pathfollow_cli.mip._domain import Domain
from pathfollow_cli.mip._problem import Problem
from pathfollow_cli.mip._shared import Shared, Verdict
from pathfollow_cli.mip._worker import Worker
from pathfollow_cli.mip.program import program_for
from pathfollow_cli.runtime.monitor import Monitor


def suppliers(rng, n=12):
    """Flows behind switches, with a big M, that must meet a few demands."""
    A = sp.block_array(
        [
            [rng.random((3, n)) * (rng.random((3, n)) < 0.6) + 0.01, None],
            [sp.eye_array(n), -500 * sp.eye_array(n)],
        ]
    )
    costs, is_switch = np.r_[rng.uniform(1, 9, n), rng.uniform(5, 60, n)], np.arange(2 * n) >= n
    sides = (
        np.r_[rng.uniform(5, 20, 3), np.full(n, -np.inf)],
        np.r_[np.full(3, np.inf), np.zeros(n)],
    )
    return pf.Model(costs, A, *sides, upper=np.where(is_switch, 1, np.inf), integer=is_switch)


def upper_bounds_at_the_root(model, best):
    """Once the root's prices have been set against a solution with this objective."""
    program, options = program_for(model), pf.Options()
    domain = Domain(Problem(program))
    shared = Shared(domain, lambda *_: Verdict.REJECTED)
    lp = first_relaxation.first_relaxation(program.model, options, Monitor(options))
    worker = Worker(shared, domain, lp, 0)
    worker.solve_root()
    shared.improve(best, best, None)
    worker.solve_root()
    return shared.bounds[1]


@pytest.mark.parametrize("barrier", [False, True])
def test_a_switch_is_closed_only_if_opening_it_costs_too_much(rng, barrier, monkeypatch):
    if barrier:  # Its vertex has the switches basic.
        monkeypatch.setattr(first_relaxation, "MANY_ROWS", 0)
        monkeypatch.setattr(first_relaxation, "MANY_ENTRIES", 0)
    for _ in range(5):
        model = suppliers(rng)
        relaxed = pf.solve(model.relaxed())
        for j in np.flatnonzero(model.integer & (relaxed.x < 1e-9)):
            opened = pf.solve(replace(model.relaxed(), lower=np.arange(24) == j))
            rise = opened.objective - relaxed.objective
            assert upper_bounds_at_the_root(model, relaxed.objective + 1.01 * rise)[j] == 1
            assert upper_bounds_at_the_root(model, relaxed.objective + 0.2 * rise)[j] == 0
