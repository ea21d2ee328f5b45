"""An elimination tree as a tree of separators, from which cuDSS learns what is independent.

cuDSS takes a complete binary tree of blocks of columns, in which a block may meet only its
ancestors and descendants. Nested dissection gives one, and so does any elimination tree: two runs
of its postorder are independent once their common ancestors are taken out. The fill is unchanged.
Without that tree cuDSS takes several times as long, and its own ordering is slow on dense columns.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import Indices, Mask, Vector
from ..ordering._supernodes import subtree_sums
from ..ordering.elimination import Elimination

# Each side of a cut has at least this share of the weight.
BALANCE = 0.3
POWER = 0


class _Tree(NamedTuple):
    """For each column, in postorder."""

    first: Indices
    """The subtree of column k is first[k] .. k."""
    ancestors: Indices
    weight: Vector


def separator_tree(elimination: Elimination, levels: int) -> tuple[Indices, Indices]:
    """The columns of the factor by blocks, and the size of each block.

    The leaves come first, from left to right, then each level above them, and last the root.
    """
    first = _first_descendants(elimination.parent)
    ancestors = _ancestors(first, np.ones(len(first), np.bool_))
    tree = _Tree(first, ancestors, elimination.counts.astype(np.float64) ** POWER)
    parts: list[Indices] = [np.arange(len(first), dtype=np.int32)]
    separators: list[Indices] = []
    for _ in range(levels - 1):
        cuts = [_bisect(part, tree) for part in parts]
        parts = [side for left, right, _ in cuts for side in (left, right)]
        separators = [separator for _, _, separator in cuts] + separators
    blocks = parts + separators
    return np.concatenate(blocks), np.array([len(block) for block in blocks], np.int32)


def height(elimination: Elimination) -> int:
    """The most supernodes that lie above any column."""
    is_end = elimination.supernode_end == np.arange(len(elimination.parent))
    return int(_ancestors(_first_descendants(elimination.parent), is_end).max(initial=0))


def _first_descendants(parent: Indices) -> Indices:
    sizes = subtree_sums(parent, np.ones(len(parent)))
    return (np.arange(1, len(parent) + 1) - sizes).astype(np.int32)


def _ancestors(first: Indices, counts: Mask) -> Indices:
    """For each column, the subtrees that begin by it and end after it, of those that count."""
    return np.cumsum(np.bincount(first[counts], minlength=len(first)) - counts, dtype=np.int32)


def _bisect(part: Indices, tree: _Tree) -> tuple[Indices, Indices, Indices]:
    """Two independent sides and their separator, which cuDSS does not allow to be empty."""
    if len(part) < 2:
        return part[:0], part[:0], part
    weights = tree.weight[part].cumsum()
    low, high = weights[:-2].searchsorted([BALANCE * weights[-1], (1 - BALANCE) * weights[-1]])
    place = low + tree.ancestors[part[low : high + 1]].argmin()
    left, rest = part[: place + 1], part[place + 1 :]
    is_above = tree.first[rest] <= part[place]
    is_above[-1] = True
    return left, rest[~is_above], rest[is_above]
