"""Heuristics on another thread, and several trees, on models too small to earn them."""

import threading

import pytest
from awkward import integer, structured
from numpy.testing import assert_array_equal

import pathfollow_cli as pf
from pathfollow_cli.mip import root, trees
from pathfollow_cli.mip.heuristics import schedule
from pathfollow_cli.mip.run import Run


@pytest.fixture(autouse=True)
def forks(monkeypatch):
    """Every search gets four threads at once, and no cuts to speak of. Lists the forks."""
    monkeypatch.setattr(schedule, "threads_for", lambda wanted: 4)
    monkeypatch.setattr(schedule, "LEAST_FOR_A_THREAD", 0)
    monkeypatch.setattr(root, "LIGHT", root.Effort(1, 0, 1, 1))
    limits = {"WORK_PER_TREE": 0, "NODES_PER_TREE": 1, "SLICE_NODES": 3, "SHORTEST_SLICE": 1}
    for name, value in (limits | {"TRIAL_WORK": 3e6}).items():
        monkeypatch.setattr(trees, name, value)
    made, fork = [], Run.fork
    monkeypatch.setattr(Run, "fork", lambda run, number: made.append(number) or fork(run, number))
    return made


def test_small_models_agree_with_enumeration(forks):
    assert [found for seed in range(300, 400) if (found := integer.fault(seed))] == []
    assert len(forks) > 20


def test_searches_of_larger_models_agree(forks):
    assert [found for seed in range(20, 40) if (found := structured.fault(seed))] == []
    assert forks.count(2) > 3


def test_a_search_repeats_exactly(market_split, forks):
    first, again = (pf.solve(market_split, pf.Options(node_limit=1000)) for _ in range(2))
    assert_array_equal(first.x, again.x)
    assert (first.pivots, first.bound, first.nodes) == (again.pivots, again.bound, 1000)
    assert 2 in forks


@pytest.mark.parametrize("nodes", [0, 5, 200])
def test_a_stop_leaves_no_thread(market_split, nodes):
    before = threading.active_count()
    stopped = pf.solve(market_split, callback=lambda progress: progress.nodes > nodes)
    assert stopped.status == "interrupted"
    assert threading.active_count() <= before
