"""Elimination orders, and the size of the factor that each leads to."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from ..arrays import Indices, Offsets, where
from ._minimum_degree import minimum_degree
from ._supernodes import amalgamate
from ._tree import column_counts, elimination_tree, postorder

# A hub has this many times the mean degree, and at least this many neighbours: typically a capacity
# that bounds every hour of a year. Hubs go last if a full block of them is small beside the graph.
HUB_RATIO, LEAST_HUB_DEGREE = 30, 100


class Graph(NamedTuple):
    """The off-diagonal pattern of a symmetric matrix, both triangles."""

    indptr: Offsets
    indices: Indices

    @property
    def nodes(self) -> int:
        return len(self.indptr) - 1


@dataclass(frozen=True, eq=False)
class Elimination:
    """Column k of the factor belongs to node order[k]. The tree is in postorder."""

    method: str
    order: Indices
    parent: Indices
    counts: Indices
    supernode_end: Indices
    """For each column, the last column of the supernode that it joins."""
    nanoseconds: float
    """The predicted time of one iteration's factorisation and solves."""
    missed_metis: bool = False
    """Whether nested dissection was worth trying, and could not be had."""

    @property
    def nonzeros(self) -> int:
        return int(self.counts.sum(dtype=np.int64))

    @property
    def flops(self) -> float:
        return float(np.square(self.counts, dtype=np.float64).sum())


def inverse(permutation: Indices) -> Indices:
    result = np.empty_like(permutation)
    result[permutation] = np.arange(len(permutation), dtype=np.int32)
    return result


def renumbered(parent: Indices, number: Indices) -> Indices:
    """The same tree, after node k becomes node number[k]."""
    result = np.empty_like(parent)
    result[number] = np.where(parent < 0, parent, number[parent])
    return result


def eliminate(graph: Graph, order: Indices, method: str) -> Elimination:
    """Eliminate symbolically, in an order that has the same fill as the one given."""
    parent = elimination_tree(*graph, order, inverse(order))
    number = postorder(parent)
    order, parent = order[inverse(number)], renumbered(parent, number)
    counts = column_counts(*graph, order, inverse(order), parent)
    by_count = np.argsort(counts, kind="stable").astype(np.int32)
    return Elimination(method, order, parent, counts, *amalgamate(parent, counts, by_count))


def by_minimum_degree(graph: Graph, sharing: float = 0.5, hubs_last: bool = True) -> Elimination:
    def order(part: Graph) -> Indices:
        return minimum_degree(*part, sharing)

    return eliminate(
        graph, _hubs_last(graph, order) if hubs_last else order(graph), "minimum degree"
    )


@cache
def has_metis() -> bool:
    """pymetis is optional where it has no wheel, so it may be absent there, or too old."""
    try:
        import pymetis
    except ImportError:
        return False
    return hasattr(pymetis, "zero_copy_dtype")


def by_nested_dissection(graph: Graph, imbalance: int = 400, separators: int = 1) -> Elimination:
    """Each cut is the best of some separators; its parts may differ by `imbalance` thousandths."""
    from .metis import nested_dissection

    def order(part: Graph) -> Indices:
        return nested_dissection(*part, imbalance, separators)

    return eliminate(graph, _hubs_last(graph, order), "nested dissection")


def _hubs_last(graph: Graph, order: Callable[[Graph], Indices]) -> Indices:
    """Order the graph without its hubs, which hide its structure from any heuristic."""
    degrees = np.diff(graph.indptr)
    is_hub = degrees > max(LEAST_HUB_DEGREE, HUB_RATIO * len(graph.indices) / max(graph.nodes, 1))
    hubs = where(is_hub)
    if not 0 < len(hubs) ** 2 <= len(graph.indices):
        return order(graph)
    others = where(~is_hub)
    stays = np.repeat(~is_hub, degrees) & ~is_hub[graph.indices]
    indptr = np.append(0, np.cumsum(stays))[np.append(graph.indptr[others], len(stays))]
    number = np.cumsum(~is_hub, dtype=np.int32) - 1
    return np.append(others[order(Graph(indptr, number[graph.indices[stays]]))], hubs)


class Heuristic(NamedTuple):
    """A way to order, and the nanoseconds that it takes."""

    order: Callable[[Graph], Elimination]
    per_node: float
    per_edge: float
    setup: float = 0
    saving: float = 0
    """The time that it saves over the heuristics before it, in iterations, on average."""
    needs_metis: bool = False

    def cost(self, graph: Graph) -> float:
        return self.setup + self.per_node * graph.nodes + self.per_edge * len(graph.indices)


MINIMUM_DEGREE = Heuristic(by_minimum_degree, 1000, 100)
NESTED_DISSECTION = Heuristic(
    by_nested_dissection, 8000, 120, setup=2e7, saving=6, needs_metis=True
)
# No heuristic wins everywhere, so a costly factor repays a few more tries.
FURTHER_HEURISTICS = (
    NESTED_DISSECTION,
    Heuristic(partial(by_minimum_degree, sharing=1.0, hubs_last=False), 3000, 200, saving=1),
    Heuristic(
        partial(by_nested_dissection, imbalance=200, separators=3),
        20000,
        500,
        saving=1.5,
        needs_metis=True,
    ),
)
# Minimum degree rescans a node's neighbours each time that one is eliminated, so a large graph of
# this mean degree goes straight to nested dissection.
HIGH_DEGREE, MANY_EDGES = 100, 500_000


def _is_thick(graph: Graph) -> bool:
    return len(graph.indices) > max(HIGH_DEGREE * graph.nodes, MANY_EDGES)


def first_heuristic(graph: Graph) -> Heuristic:
    return NESTED_DISSECTION if _is_thick(graph) and has_metis() else MINIMUM_DEGREE


def improved(graph: Graph, best: Elimination, threads: int) -> Elimination:
    """The best of the first heuristic's order and those of the others that may repay their cost."""
    first, missed_metis = first_heuristic(graph), _is_thick(graph) and not has_metis()
    for heuristic in FURTHER_HEURISTICS:
        saving = heuristic.saving * best.nanoseconds / threads  # ordering runs on one thread
        if heuristic is first or saving <= heuristic.cost(graph):
            continue
        if heuristic.needs_metis and not has_metis():
            missed_metis = True
        else:
            best = min(best, heuristic.order(graph), key=lambda found: found.nanoseconds)
    return replace(best, missed_metis=True) if missed_metis else best
