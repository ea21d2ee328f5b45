"""Which columns to eliminate before factorising, and in what order to take the rest.

Eliminating every column gives the normal equations, and keeping every column the augmented system.
In between, a threshold on length keeps the dense columns out of A D A'. Thresholds are compared by
the predicted time of an iteration, for as long as the time at stake repays another analysis.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from enum import Enum, auto
from functools import partial
from typing import NamedTuple

import numpy as np

from ...arrays import Indices, Mask, Matrix, Vector, lengths_of
from ..cholesky.factor import FactorTooLargeError
from ..ordering._graph import Rows, number_nodes, reduced_graph
from ..ordering.elimination import (
    Elimination,
    Graph,
    by_minimum_degree,
    minimum_degree_cost,
)

# A column is dense if it is this many times the mean length, or if it takes the work of forming
# A D A' beyond this many multiplications for each entry of A; but never when it is short.
DENSE_RATIO = 10
ASSEMBLY_RATIO = 8
SHORT_COLUMN = 30
# With dense columns and this many rows to a column, the first guess is to keep every column: the
# rows then go first, which solves the normal equations of the dual.
TALL = 3
# A second threshold, for matrices whose fill comes from many columns of middling length.
MIDDLING_COLUMN = 10
# The more columns are kept the less stable the factorisation, so they must save this factor:
# first in the edges of the graph, or it is not even ordered, and then in time.
KEEPING_MARGIN = 1.3
# Another threshold is expected to save the time of this many iterations.
EXPECTED_SAVING = 3
# Nanoseconds to try one, however small the matrix.
LEAST_ANALYSIS = 5e5


class Shape(Enum):
    CHEAPEST = auto()
    NORMAL = auto()
    """Keep the dense columns only."""
    AUGMENTED = auto()
    """Keep every column."""


class Plan(NamedTuple):
    """The reduced matrix of `_reduced.pyx`: its nodes are the rows, then the kept columns."""

    system: str
    node_of_column: Indices
    """-1 for an eliminated column."""
    graph: Graph
    elimination: Elimination
    assembly: float
    """The multiplications that form A_e Θ A_e', each about a nanosecond."""

    @property
    def nanoseconds(self) -> float:
        return self.elimination.nanoseconds + self.assembly

    @property
    def signs(self) -> Vector:
        """Of the pivots, by node."""
        signs = np.ones(self.graph.nodes)
        signs[len(signs) - np.count_nonzero(self.node_of_column >= 0) :] = -1
        return signs


def choose_plan(A: Matrix, by_rows: Rows, shape: Shape, coupling: Matrix | None = None) -> Plan:
    """Columns that a quadratic objective couples are always kept. The order is greedy."""
    lengths = lengths_of(A)
    coupled = np.zeros(len(lengths), np.bool_) if coupling is None else lengths_of(coupling) > 0
    dense = lengths > (-1 if shape is Shape.AUGMENTED else _dense_threshold(lengths, A.shape[0]))
    if (
        shape is Shape.CHEAPEST
        and np.count_nonzero(dense)
        and TALL * (lengths > 1).sum() < A.shape[0]
    ):
        dense = lengths > 1
    dense |= coupled
    plan = partial(_plan, A, by_rows, coupling)
    best = plan(dense, np.inf)
    assert best
    if shape is Shape.CHEAPEST and EXPECTED_SAVING * best.nanoseconds > LEAST_ANALYSIS:
        others = [kept | coupled for kept in _alternatives(lengths, dense, A.shape[0])]
        others = [kept for kept in others if coupling is None or not np.array_equal(kept, dense)]
        best = _quickest(best, others, plan, lengths)
    return best


def _quickest(
    first: Plan, others: list[Mask], plan: Callable[[Mask, float], Plan | None], lengths: Indices
) -> Plan:
    """Try other sets of kept columns in turn."""
    best = first
    for kept in others:
        if not (_is_promising(kept, first, lengths) and _is_promising(kept, best, lengths)):
            continue
        most_edges = min(_most_edges(kept, first), _most_edges(kept, best))
        with suppress(MemoryError):
            other = plan(kept, most_edges)
            if not other or len(other.graph.indices) > most_edges:
                continue
            if _margin(kept, best) * other.nanoseconds < best.nanoseconds:
                best = other
    return best


def _most_edges(kept: Mask, rival: Plan) -> float:
    return len(rival.graph.indices) / _margin(kept, rival)


def _is_promising(kept: Mask, best: Plan, lengths: Indices) -> bool:
    """Not less so for more threads, or they could get a worse factor and lose to one."""
    analysis = minimum_degree_cost(best.graph) + _assembly(lengths, kept)
    return EXPECTED_SAVING * best.nanoseconds > analysis


def _margin(kept: Mask, rival: Plan) -> float:
    keeps_more = np.count_nonzero(kept) > np.count_nonzero(rival.node_of_column >= 0)
    return KEEPING_MARGIN if keeps_more else 1 / KEEPING_MARGIN


def _dense_threshold(lengths: Indices, m: int) -> float:
    if not np.count_nonzero(lengths > SHORT_COLUMN) or m * m <= (entries := int(lengths.sum())):
        return np.inf  # in the second case, even a full A D A' is no larger than A
    columns_of_length = np.bincount(lengths)
    assembly = np.cumsum(columns_of_length * np.arange(len(columns_of_length)) ** 2.0 / 2)
    affordable = int(np.searchsorted(assembly, ASSEMBLY_RATIO * entries, side="right")) - 1
    return max(SHORT_COLUMN, min(affordable, DENSE_RATIO * entries / len(lengths)))


def _alternatives(lengths: Indices, dense: Mask, m: int) -> Iterator[Mask]:
    """Other sets of columns that might be worth keeping. Keeping none has the largest graph, so it
    comes last, when it is most often ruled out without being ordered.
    """
    # Keeping a column pays only if the kept are few beside the rows that they would join.
    for threshold in (MIDDLING_COLUMN, 1):
        kept = lengths > threshold
        if kept.sum() < m and 2 * _assembly(lengths, kept) < _assembly(lengths, dense):
            yield kept
    if dense.any():
        yield np.zeros_like(dense)


def _assembly(lengths: Indices, kept: Mask) -> float:
    return number_nodes(lengths, kept, 0)[1]


def _plan(
    A: Matrix, by_rows: Rows, coupling: Matrix | None, kept: Mask, most_edges: float
) -> Plan | None:
    m, lengths, count = A.shape[0], lengths_of(A), int(np.count_nonzero(kept))
    if count == 0:
        system = "normal equations"
    elif kept[lengths > 1].all():
        system = "augmented system"
    else:
        kind = "dense" if coupling is None else "dense or coupled"
        system = f"normal equations, {count} {kind} column{'s' * (count > 1)} apart"
    node_of_column, assembly = number_nodes(lengths, kept, m)
    try:
        pattern = reduced_graph(A, by_rows, node_of_column, most_edges, m + count, coupling)
        if not pattern:
            return None
        graph = Graph(*pattern)
        return Plan(system, node_of_column, graph, by_minimum_degree(graph), assembly)
    except MemoryError:
        raise FactorTooLargeError(int(min(assembly, m * m / 2))) from None
