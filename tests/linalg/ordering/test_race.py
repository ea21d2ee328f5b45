"""Orderings that run side by side."""

import threading

import numpy as np
import pytest
import scipy.sparse as sp
from graphs import graph_of, grid

from pathfollow_cli.linalg.kkt import plan
from pathfollow_cli.linalg.ordering import elimination as ordering
from pathfollow_cli.linalg.ordering import race
from pathfollow_cli.linalg.ordering._graph import Rows
from pathfollow_cli.runtime.checkpoints import LimitReached, checkpoint, watching
from pathfollow_cli.solution import Status


def endless():
    while True:
        checkpoint("ordering")


@pytest.fixture
def starts(monkeypatch):
    """Every call is raced, and counted."""
    calls, start = [], race._started
    monkeypatch.setattr(race, "LEAST_WORK", 0)
    monkeypatch.setattr(race, "_started", lambda run: calls.append(run) or start(run))
    return calls


def test_the_call_runs_on_another_thread_only_if_one_is_wanted_and_can_be_had(monkeypatch):
    with race.racing(threading.get_ident) as value:
        assert value() != threading.get_ident()
    with race.racing(threading.get_ident, is_wanted=False) as value:
        assert value() == threading.get_ident()
    monkeypatch.setattr(race, "is_limited", lambda: True)
    with race.racing(threading.get_ident) as value:
        assert value() == threading.get_ident()


def test_a_fault_matters_only_if_the_value_is_asked_for():
    with race.racing(lambda: 1 / 0):
        pass
    with race.racing(lambda: 1 / 0) as value, pytest.raises(ZeroDivisionError):
        value()


def test_a_limit_ends_the_wait_and_the_call():
    def limit(phase, done):
        raise LimitReached(Status.TIME_LIMIT)

    before = set(threading.enumerate())
    with pytest.raises(LimitReached) as stop, watching(limit), race.racing(endless) as value:
        value()
    assert stop.value.status is Status.TIME_LIMIT
    assert set(threading.enumerate()) <= before


@pytest.mark.skipif(not ordering.has_metis(), reason="needs pymetis")
def test_a_race_of_heuristics_has_the_same_winner(monkeypatch, starts):
    monkeypatch.setattr(ordering, "OTHER_GREEDY_COST", 0)
    monkeypatch.setattr(ordering, "DISSECTION_COST", (0, 0, 0))
    graph = graph_of(grid(60))
    natural = ordering.eliminate(graph, np.arange(graph.nodes, dtype=np.int32), "natural")
    alone, raced = (ordering.improved(graph, natural, threads) for threads in (1, 2))
    assert len(starts) == 1
    assert raced.nonzeros < natural.nonzeros
    assert raced.order.tolist() == alone.order.tolist()


def layered(rng, m=900):
    """Columns of three lengths, which give a choice of plans."""
    counts, lengths = rng.integers(20, 300, 3), rng.integers([31, 11, 2], [60, 25, 9])
    blocks = [rng.random((m, n)) < k / m for n, k in zip(counts, lengths, strict=True)]
    return sp.csc_array(np.hstack([*blocks, np.eye(m)]))


def test_a_race_of_plans_has_the_same_winner(monkeypatch, starts, rng):
    monkeypatch.setattr(plan, "EXPECTED_SAVING", np.inf)
    monkeypatch.setattr(plan, "improved", lambda graph, greedy, threads: greedy)
    for _ in range(20):
        A = layered(rng)
        alone, raced = (plan.choose_plan(A, Rows(A), plan.Shape.CHEAPEST, n) for n in (1, 2))
        assert raced.system == alone.system
        assert raced.elimination.order.tolist() == alone.elimination.order.tolist()
    assert len(starts) >= 10


@pytest.mark.parametrize("threads", [1, 2])
def test_a_rival_that_runs_out_of_memory_leaves_the_first_plan(monkeypatch, starts, rng, threads):
    calls, order = [], ordering.minimum_degree

    def only_once(*arguments):
        calls.append(arguments)
        if len(calls) > 1:
            raise MemoryError
        return order(*arguments)

    monkeypatch.setattr(ordering, "minimum_degree", only_once)
    monkeypatch.setattr(ordering, "by_nested_dissection", only_once)
    monkeypatch.setattr(plan, "EXPECTED_SAVING", np.inf)
    monkeypatch.setattr(ordering, "OTHER_GREEDY_COST", 0)
    monkeypatch.setattr(ordering, "DISSECTION_COST", (0, 0, 0))
    A = layered(rng)
    chosen = plan.choose_plan(A, Rows(A), plan.Shape.CHEAPEST, threads)
    assert chosen.graph.nodes == len(calls[0][0]) - 1
    assert len(calls) > 2 + ordering.has_metis()
