import numpy as np
import pytest
import scipy.sparse as sp

import pathfollow_cli as pf
from pathfollow_cli.mip import first_relaxation
from pathfollow_cli.mip.solver import run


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


@pytest.mark.parametrize("barrier", [False, True])
def test_no_price_excludes_the_optimum(rng, barrier, monkeypatch):
    """The start is nearly optimal, so that prices fix as much as they can."""
    optimize = pytest.importorskip("scipy.optimize")
    if barrier:  # Its vertex has the switches basic.
        monkeypatch.setattr(first_relaxation, "MANY_ROWS", 0)
        monkeypatch.setattr(first_relaxation, "MANY_ENTRIES", 0)
    for _ in range(20):
        model = suppliers(rng)
        rows, bounds = (model.A, model.row_lower, model.row_upper), (0, model.upper)
        best = optimize.milp(
            model.c,
            integrality=model.integer,
            bounds=bounds,
            constraints=rows,
            options={"mip_rel_gap": 0},
        )
        near = best.x.copy()
        near[np.where(model.integer & (best.x < 0.5), model.c, np.inf).argmin()] = 1
        start = pf.Solution(pf.Status.INTERRUPTED, x=near)
        found = run(model, pf.Options(gap=0, presolve=False), start=start, debug_solution=best.x)
        assert found.objective == pytest.approx(best.fun, 1e-6)
