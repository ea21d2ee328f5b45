"""Symbolic analysis: where each entry of the factor will live."""

from __future__ import annotations

from typing import NamedTuple

from ...arrays import Indices, Offsets
from ..ordering._graph import lower_triangle
from ..ordering._supernodes import cut_panels, panel_rows
from ..ordering._tree import inverse
from ..ordering.elimination import Elimination, Graph

# Wider supernodes are cut into panels: wide enough for dgemm's full rate, yet many enough for
# threads to overlap in a dense block.
PANEL_WIDTH = 192
# Each panel of such a block waits for the one before it. So when there are over this many threads,
# panels are narrower, though never by more than half.
FEW_THREADS = 4


class Layout(NamedTuple):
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
    widest: int
    tallest: int


def lay_out(graph: Graph, elimination: Elimination, threads: int) -> Layout:
    width = PANEL_WIDTH if threads <= FEW_THREADS else -(-PANEL_WIDTH // 2)
    by_column, by_panel, extents = cut_panels(elimination, width)
    (order, panel_of, lead), (first, parent, row_start, value_start) = by_column, by_panel
    position = inverse(order)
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
        *extents,
    )
