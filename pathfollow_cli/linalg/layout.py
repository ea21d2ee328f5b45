"""Symbolic analysis: where each entry of the factor will live."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Indices, Offsets, where
from ._graph import lower_triangle
from ._supernodes import panel_rows
from .ordering import Elimination, Graph, inverse

# Wider supernodes are cut into panels: wide enough for dgemm's full rate, yet many enough for
# threads to overlap in a dense block.
PANEL_WIDTH = 192


@dataclass(frozen=True, eq=False)
class Layout:
    """The factor of a reordered matrix as panels, which `_panels.pxd` describes."""

    order: Indices
    matrix_start: Offsets
    """With matrix_rows, the reordered lower triangle by columns, each diagonal entry first."""
    matrix_rows: Indices
    first: Indices
    parent: Indices
    row_start: Offsets
    rows: Indices
    value_start: Offsets
    panel_of: Indices

    @property
    def widest(self) -> int:
        return int(np.diff(self.first).max(initial=0))

    @property
    def tallest(self) -> int:
        return int(np.diff(self.row_start).max(initial=0))


def lay_out(graph: Graph, elimination: Elimination) -> Layout:
    order, widths, below, supernode_parent = _supernodes(elimination)
    position = inverse(order)

    # Cut each supernode into a chain of equal panels.
    pieces = -(-widths // PANEL_WIDTH)
    piece_end, column_end = np.cumsum(pieces), np.cumsum(widths)
    supernode = np.repeat(np.arange(len(widths)), pieces)
    pieces_left = piece_end[supernode] - np.arange(len(supernode))
    columns_left = widths[supernode] * pieces_left // pieces[supernode]
    first = np.append(column_end[supernode] - columns_left, len(order)).astype(np.int32)
    width, height = np.diff(first), columns_left + below[supernode]
    parent = np.arange(1, len(supernode) + 1, dtype=np.int32)
    parent[piece_end - 1] = np.where(
        supernode_parent < 0, -1, (piece_end - pieces)[supernode_parent]
    )

    row_start, value_start = offsets(height), offsets(width * height)
    panel_of = np.repeat(np.arange(len(width), dtype=np.int32), width)
    lead = np.repeat(piece_end - pieces, widths).astype(np.int32)
    rows = panel_rows(*graph, order, position, panel_of, lead, parent, row_start)
    matrix_start, matrix_rows = lower_triangle(*graph, order, position)
    return Layout(
        order,
        matrix_start,
        matrix_rows,
        first,
        parent,
        row_start,
        rows,
        value_start,
        panel_of,
    )


def _supernodes(elimination: Elimination) -> tuple[Indices, Offsets, Indices, Indices]:
    """Make each supernode consecutive: the order, widths, rows below each, and their tree."""
    end = elimination.supernode_end
    is_end = end == np.arange(len(end))
    ends = where(is_end)
    supernode = (np.cumsum(is_end, dtype=np.int32) - 1)[end]
    parent = np.where(elimination.parent[ends] < 0, -1, supernode[elimination.parent[ends]])
    order = elimination.order[np.argsort(supernode, kind="stable")]
    return order, np.bincount(supernode), elimination.counts[ends] - 1, parent


def offsets(sizes: Offsets) -> Offsets:
    return np.concatenate([[0], np.cumsum(sizes)]).astype(np.int64)
