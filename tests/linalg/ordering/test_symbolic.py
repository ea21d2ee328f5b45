"""Ordering and symbolic analysis, against elimination on a dense pattern."""

from importlib.util import find_spec

import numpy as np
import pytest
import scipy.sparse as sp
from graphs import graph_of, grid, random_pattern

from pathfollow_cli.linalg.cholesky import layout
from pathfollow_cli.linalg.cholesky.schedule import schedule_factorization
from pathfollow_cli.linalg.ordering import elimination
from pathfollow_cli.runtime.threads import ThreadPool


def filled(pattern, order):
    L = np.tril(pattern[np.ix_(order, order)]) | np.eye(len(order), dtype=bool)
    for k in range(len(order)):
        below = k + 1 + np.flatnonzero(L[k + 1 :, k])
        L[np.ix_(below, below)] = True
    return np.tril(L)


DISSECTION = pytest.param(
    lambda graph: elimination.by_nested_dissection(graph, elimination.by_minimum_degree(graph)),
    id="dissection",
    marks=pytest.mark.skipif(not find_spec("pymetis"), reason="needs pymetis"),
)


@pytest.mark.parametrize("method", [elimination.by_minimum_degree, DISSECTION])
@pytest.mark.parametrize(("n", "density"), [(1, 0), (9, 0), (60, 0.03), (90, 0.1), (130, 0.95)])
def test_tree_and_counts_match_dense_elimination(method, n, density, rng):
    pattern = random_pattern(rng, n, density)
    elimination = method(graph_of(pattern))

    assert sorted(elimination.order) == list(range(n))
    L = filled(pattern, elimination.order)
    assert elimination.counts.tolist() == L.sum(axis=0).tolist()
    rows = [np.flatnonzero(L[:, k]) for k in range(n)]
    assert elimination.parent.tolist() == [r[1] if len(r) > 1 else -1 for r in rows]


@pytest.mark.parametrize("density", [0.025, 0.04, 0.08])
def test_the_graph_that_short_subtrees_leave_is_that_of_dense_elimination(
    density, monkeypatch, rng
):
    monkeypatch.setattr(elimination, "SHORT_COLUMN", 2 + 100 * density)
    graph = graph_of(pattern := random_pattern(rng, 150, density))
    greedy = elimination.by_minimum_degree(graph)
    is_gone = elimination._in_short_subtrees(greedy)
    assert 0 < is_gone.sum() < 150

    joined = pattern[np.ix_(greedy.order, greedy.order)]
    for k in np.flatnonzero(is_gone):
        joined[k + 1 :, k + 1 :] |= np.outer(joined[k, k + 1 :], joined[k, k + 1 :])
    np.fill_diagonal(joined, False)
    starts, neighbours = elimination._after_eliminating(graph, greedy, is_gone)
    listed = [sorted(row) for row in np.split(neighbours, starts[1:-1])]
    assert listed == [np.flatnonzero(row).tolist() for row in joined[~is_gone][:, ~is_gone]]


def test_a_tree_is_ordered_without_fill(rng):
    n = 300
    edges = sp.coo_array((np.ones(n - 1), (np.arange(1, n), rng.integers(np.arange(1, n)))), (n, n))
    assert elimination.by_minimum_degree(graph_of(edges + edges.T)).nonzeros == 2 * n - 1


def test_a_grid_fills_far_less_than_its_band():
    side = 40
    assert elimination.by_minimum_degree(graph_of(grid(side))).nonzeros < 0.4 * side**3


def test_quasi_dense_nodes_are_ordered_last():
    hours, regions = 400, 30
    chains = sp.kron(
        sp.diags_array([1.0, 1.0], offsets=[-1, 1], shape=(hours, hours)), np.eye(regions)
    )
    capacities = sp.kron(np.ones((hours, 1)), np.eye(regions))
    graph = graph_of(sp.block_array([[chains, capacities], [capacities.T, None]]))
    order = elimination._dense_last(graph, lambda part: np.arange(part.nodes)[::-1])
    assert order.tolist() == [*range(hours * regions)[::-1], *range(hours * regions, graph.nodes)]
    assert elimination.by_minimum_degree(graph).nonzeros <= 3 * graph.nodes


def test_panels_cover_the_factor(rng, monkeypatch):
    monkeypatch.setattr(layout, "PANEL_WIDTH", 7)
    pattern = random_pattern(rng, 120, 0.04)
    graph = graph_of(pattern)
    panels = layout.lay_out(graph, elimination.by_minimum_degree(graph), 1)

    stored = np.zeros_like(pattern)
    for s in range(len(panels.parent)):
        rows = panels.rows[panels.row_start[s] : panels.row_start[s + 1]]
        assert (np.diff(rows) > 0).all()
        stored[rows, panels.first[s] : panels.first[s + 1]] = True
    assert panels.widest <= 7
    assert stored[filled(pattern, panels.order)].all()


def test_a_schedule_runs_every_panel_after_its_children():
    graph = graph_of(grid(90))
    panels = layout.lay_out(graph, elimination.by_minimum_degree(graph), 3)
    schedule = schedule_factorization(panels, ThreadPool(3))

    turn = np.argsort(schedule.sequence)
    children = np.flatnonzero(panels.parent >= 0)
    assert len(schedule.task_start) > 4
    assert schedule.task_start[-1] == len(panels.parent) + len(schedule.sums)
    assert (turn[children] < turn[panels.parent[children]]).all()
