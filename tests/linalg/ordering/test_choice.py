"""The choice among orderings, and among sets of kept columns."""

import numpy as np
import pytest
import scipy.sparse as sp
from graphs import graph_of, grid

from pathfollow_cli.linalg.kkt import plan
from pathfollow_cli.linalg.kkt.newton import NewtonSystem
from pathfollow_cli.linalg.ordering import elimination


@pytest.mark.skipif(not elimination.has_metis(), reason="needs pymetis")
def test_the_best_heuristic_is_the_same_for_any_number_of_threads(monkeypatch):
    monkeypatch.setattr(elimination, "OTHER_GREEDY_COST", 0)
    monkeypatch.setattr(elimination, "DISSECTION_COST", (0, 0, 0))
    graph = graph_of(grid(60))
    natural = elimination.eliminate(graph, np.arange(graph.nodes, dtype=np.int32), "natural")
    alone, shared = (elimination.improved(graph, natural, threads) for threads in (1, 2))
    assert shared.nonzeros < natural.nonzeros
    assert shared.order.tolist() == alone.order.tolist()


def layered(rng, m=900):
    """Columns of three lengths, which give a choice of plans."""
    counts, lengths = rng.integers(20, 300, 3), rng.integers([31, 11, 2], [60, 25, 9])
    blocks = [rng.random((m, n)) < k / m for n, k in zip(counts, lengths, strict=True)]
    return sp.csc_array(np.hstack([*blocks, np.eye(m)]))


def test_a_rival_that_runs_out_of_memory_leaves_the_first_plan(monkeypatch, rng):
    calls, order = [], elimination.minimum_degree

    def only_once(*arguments):
        calls.append(arguments)
        if len(calls) > 1:
            raise MemoryError
        return order(*arguments)

    monkeypatch.setattr(elimination, "minimum_degree", only_once)
    monkeypatch.setattr(elimination, "by_nested_dissection", only_once)
    monkeypatch.setattr(plan, "EXPECTED_SAVING", np.inf)
    monkeypatch.setattr(elimination, "OTHER_GREEDY_COST", 0)
    monkeypatch.setattr(elimination, "DISSECTION_COST", (0, 0, 0))
    assert NewtonSystem(layered(rng)).description.dimension == len(calls[0][0]) - 1
    assert len(calls) > 2 + elimination.has_metis()
