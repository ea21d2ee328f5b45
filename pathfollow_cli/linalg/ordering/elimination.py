"""Elimination orders, and the size of the factor that each leads to."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from ...arrays import Indices, Mask, Offsets, where
from ._graph import subgraph
from ._minimum_degree import minimum_degree
from ._supernodes import amalgamate, subtree_sums
from ._tree import analyse

# A quasi-dense node has this many times the mean degree, and at least this many neighbours:
# typically a capacity that bounds every hour of a year. Such nodes go last if a full block of them
# is small beside the graph.
DENSE_RATIO, LEAST_DENSE_DEGREE = 30, 100
# The parts of a dissection may differ by this many thousandths.
IMBALANCE = 400
# Minimum degree orders a subtree as well as dissection would, if no column of it is longer.
SHORT_COLUMN = 16
# Nested dissection saves the time of this many iterations, on average. It takes these nanoseconds:
# once, and for each node and edge that it is left to order.
DISSECTION_SAVING, DISSECTION_COST = 5, (2e7, 12_000, 250)
# It has little to save unless the factor has this many times the matrix's entries.
LEAST_FILL = 5
# A second greedy order saves about one iteration, and takes this multiple of the first's time.
OTHER_GREEDY_COST = 2
# Threads divide the time of an iteration, but for this share of it.
SERIAL_SHARE = 0.1


class Graph(NamedTuple):
    """The off-diagonal pattern of a symmetric matrix, both triangles."""

    indptr: Offsets
    indices: Indices

    @property
    def nodes(self) -> int:
        return len(self.indptr) - 1


class Elimination(NamedTuple):
    """Column k of the factor belongs to node order[k]. The tree is in postorder."""

    method: str
    order: Indices
    parent: Indices
    counts: Indices
    supernode_end: Indices
    """For each column, the last column of the supernode that it joins."""
    nanoseconds: float
    """The predicted time of one iteration's factorisation and solves."""
    nonzeros: int
    flops: float
    missed_metis: bool = False
    """Whether nested dissection was worth trying, and could not be had."""


def eliminate(graph: Graph, order: Indices, method: str) -> Elimination:
    """Eliminate symbolically, in an order that has the same fill as the one given."""
    (order, parent, counts), totals = analyse(*graph, order)
    return Elimination(method, order, parent, counts, *amalgamate(parent, counts), *totals)


def by_minimum_degree(graph: Graph, sharing: float = 0.5, dense_last: bool = True) -> Elimination:
    def order(part: Graph) -> Indices:
        return minimum_degree(*part, sharing)

    return eliminate(
        graph, _dense_last(graph, order) if dense_last else order(graph), "minimum degree"
    )


@cache
def has_metis() -> bool:
    """pymetis is optional where it has no wheel, so it may be absent there, or too old."""
    try:
        import pymetis
    except ImportError:
        return False
    return hasattr(pymetis, "zero_copy_dtype")


def by_nested_dissection(graph: Graph, greedy: Elimination) -> Elimination:
    """The greedy order's subtrees of short columns go first. They are often most of the nodes, and
    METIS is far quicker on the graph that they leave, and finds better separators there.
    """
    from .metis import nested_dissection

    is_first = _in_short_subtrees(greedy)
    rest = _after_eliminating(graph, greedy, is_first)
    order = _dense_last(rest, lambda part: nested_dissection(*part, IMBALANCE))
    order = np.append(greedy.order[is_first], greedy.order[~is_first][order])
    return eliminate(graph, order, "nested dissection")


def _in_short_subtrees(elimination: Elimination) -> Mask:
    is_long = elimination.counts > SHORT_COLUMN
    return ~subtree_sums(elimination.parent, is_long.astype(float)).astype(bool)


def _after_eliminating(graph: Graph, elimination: Elimination, is_gone: Mask) -> Graph:
    """The graph of the columns that are left, in their order, once whole subtrees are gone. Each
    subtree joins all its neighbours to one another.
    """
    nodes, order, parent = graph.nodes, elimination.order, elimination.parent[is_gone]
    is_root = (parent < 0) | ~is_gone[parent]
    subtree: Offsets = np.cumsum(is_root) - is_root
    members = sp.csr_array((np.ones_like(is_root), (order[is_gone], subtree)), (nodes, nodes))
    edges = np.ones(len(graph.indices), bool), graph.indices, graph.indptr
    rows = sp.csr_array(edges, (nodes, nodes))[order[~is_gone]]
    neighbours = rows @ members
    joined = rows[:, order[~is_gone]] + neighbours @ neighbours.T
    joined = joined > sp.eye_array(joined.shape[0], dtype=bool)
    return Graph(joined.indptr.astype(np.int64), joined.indices.astype(np.int32))


def _dissection_cost(graph: Graph, greedy: Elimination) -> float:
    degrees = np.diff(graph.indptr)[greedy.order[~_in_short_subtrees(greedy)]]
    return float(np.dot(DISSECTION_COST, (1, len(degrees), degrees.sum())))


def _dense_last(graph: Graph, order: Callable[[Graph], Indices]) -> Indices:
    """Order the graph without its quasi-dense nodes, which hide its structure from heuristics."""
    if graph.nodes <= LEAST_DENSE_DEGREE:
        return order(graph)
    degrees = np.diff(graph.indptr)
    is_dense = degrees > max(
        LEAST_DENSE_DEGREE, DENSE_RATIO * len(graph.indices) / max(graph.nodes, 1)
    )
    dense = where(is_dense)
    if not 0 < len(dense) ** 2 <= len(graph.indices):
        return order(graph)
    others = where(~is_dense)
    return np.append(others[order(Graph(*subgraph(*graph, others)))], dense)


def minimum_degree_cost(graph: Graph) -> float:
    """In nanoseconds."""
    return 1000.0 * graph.nodes + 100.0 * len(graph.indices)


def speedup_on(threads: int) -> float:
    """Amdahl's law."""
    return 1 / (SERIAL_SHARE + (1 - SERIAL_SHARE) / threads)


def improved(graph: Graph, greedy: Elimination, speedup: float) -> Elimination:
    """No heuristic wins everywhere, so a costly factor repays further tries, memory allowing.

    The tries take one thread, and an iteration is `speedup` times as fast as it would be on one.
    """
    iteration, cost = greedy.nanoseconds / speedup, minimum_degree_cost(graph)
    wants_greedy = iteration > OTHER_GREEDY_COST * cost
    has_fill = 2 * greedy.nonzeros > LEAST_FILL * len(graph.indices)
    wants_metis = has_fill and DISSECTION_SAVING * iteration > _dissection_cost(graph, greedy)
    if not (wants_greedy or wants_metis):
        return greedy
    dissects = wants_metis and has_metis()
    found = [greedy]
    if dissects:
        with suppress(MemoryError):
            found.append(by_nested_dissection(graph, greedy))
    if wants_greedy:  # Small changes to the rule often change the fill by much.
        with suppress(MemoryError):
            found.append(by_minimum_degree(graph, sharing=1.0, dense_last=False))
    best = min(found, key=lambda elimination: elimination.nanoseconds)
    return best._replace(missed_metis=True) if wants_metis and not dissects else best
