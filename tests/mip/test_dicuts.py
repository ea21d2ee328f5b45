"""Dicut inequalities, with no other cuts, on networks whose optima HiGHS finds."""

import numpy as np
import pytest
import scipy.optimize

import pathfollow_cli as pf
from pathfollow_cli.mip import run
from pathfollow_cli.mip.cuts._combination import Combination
from pathfollow_cli.mip.cuts._dicuts import Dicuts
from pathfollow_cli.mip.cuts._rounds import Separation
from pathfollow_cli.mip.heuristics.schedule import Schedule


def network(rng, is_plain, nodes=14):
    """The flows come first. Unless it is plain, it has several sources, gains and capacities."""
    ring = [(i, (i + step) % nodes) for i in range(nodes) for step in (1, -1)]
    arcs = ring + [tuple(rng.choice(nodes, 2, replace=False)) for _ in range(nodes)]
    count, demand = len(arcs), rng.integers(0, 4, nodes) * (rng.random(nodes) < 0.6) * 1.0
    total, balance = demand.sum() + 1, np.zeros((nodes, len(arcs)))
    for k, (tail, head) in enumerate(arcs):
        balance[tail, k], balance[head, k] = -1, 1 if is_plain else rng.choice([1, 1, 1.25])
    demand[0], capacity = -total, np.full(count, 3 * total)
    if not is_plain:
        demand[5], capacity[len(ring) :] = -2, rng.integers(1, 5, nodes)
    A = np.block([[balance, np.zeros((nodes, count))], [np.eye(count), -np.diag(capacity)]])
    return pf.Model(
        np.append(0.1 * rng.random(count), rng.uniform(1, 10, count)),
        A,
        np.append(demand, np.full(count, -np.inf)),
        np.append(np.where(demand < 0, np.inf, demand), np.zeros(count)),
        upper=np.repeat([np.inf, 1 if is_plain else 2], count),
        integer=np.repeat([False, True], count),
    )


def by_highs(model, integrality):
    rows, bounds = (model.A, model.row_lower, model.row_upper), (model.lower, model.upper)
    found = scipy.optimize.milp(
        model.c,
        constraints=rows,
        bounds=bounds,
        integrality=integrality,
        options={"mip_rel_gap": 0},
    )
    return found.fun


@pytest.mark.parametrize(("is_plain", "least_share"), [(True, 0.9), (False, 0.6)])
def test_they_close_most_of_the_gap_and_never_pass_the_optimum(
    is_plain, least_share, rng, monkeypatch
):
    def dicuts_alone(problem):
        return Separation(combination := Combination(problem), [], Dicuts(combination))

    monkeypatch.setattr(run, "separation_for", dicuts_alone)
    # A solution would cap the bound, and so hide a cut that went too far.
    monkeypatch.setattr(Schedule, "_call", lambda self, heuristic: None)
    monkeypatch.setattr(Schedule, "_spend", lambda *_: None)
    shares = []
    for _ in range(15):
        model = network(rng, is_plain)
        relaxed, optimum = by_highs(model, 0), by_highs(model, model.integer)
        found = pf.solve(model, pf.Options(node_limit=1, presolve=False, threads=1, gap=0))
        assert found.bound <= optimum + 1e-5
        shares.append((found.bound - relaxed) / (optimum - relaxed))
    assert np.mean(shares) > least_share
