"""An elimination tree as a tree of separators, from which cuDSS learns what is independent.

cuDSS takes a complete binary tree of blocks of columns, in which a block may meet only its
ancestors and descendants. Nested dissection gives one, and so does any elimination tree: two runs
of its postorder are independent once their common ancestors are taken out. The fill is unchanged.
Without that tree cuDSS takes several times as long, and its own ordering is slow on dense columns.
"""

from __future__ import annotations

import numpy as np

from ...arrays import Indices, Mask
from ..ordering._supernodes import subtree_sums
from ..ordering.elimination import Elimination

# Each side of a cut has at least this share of the columns.
BALANCE = 0.3


def separator_tree(elimination: Elimination, levels: int) -> tuple[Indices, Indices]:
    """The columns of the factor by blocks, and the size of each block.

    The leaves come first, from left to right, then each level above them, and last the root.
    """
    first = _first_descendants(elimination.parent)
    ancestors = _ancestors(first, np.ones(len(first), np.bool_))
    parts: list[Indices] = [np.arange(len(first), dtype=np.int32)]
    separators: list[Indices] = []
    for _ in range(levels - 1):
        cuts = [_bisect(part, first, ancestors) for part in parts]
        parts = [side for left, right, _ in cuts for side in (left, right)]
        separators = [separator for _, _, separator in cuts] + separators
    blocks = parts + separators
    return np.concatenate(blocks), np.array([len(block) for block in blocks], np.int32)


def height(elimination: Elimination) -> int:
    """The most supernodes that lie above any column."""
    is_end = elimination.supernode_end == np.arange(len(elimination.parent))
    return int(_ancestors(_first_descendants(elimination.parent), is_end).max(initial=0))


def _first_descendants(parent: Indices) -> Indices:
    """In postorder, the subtree of column k is first[k] .. k."""
    sizes = subtree_sums(parent, np.ones(len(parent)))
    return (np.arange(1, len(parent) + 1) - sizes).astype(np.int32)


def _ancestors(first: Indices, among: Mask) -> Indices:
    """How many of these columns lie above each column k: those j with first[j] <= k < j."""
    return np.cumsum(np.bincount(first[among], minlength=len(first)) - among, dtype=np.int32)


def _bisect(part: Indices, first: Indices, ancestors: Indices) -> tuple[Indices, Indices, Indices]:
    """Two independent sides and their separator. The cut is at a column with few ancestors."""
    if len(part) < 2:
        return part[:0], part[:0], part
    margin = int(BALANCE * len(part))
    place = margin + ancestors[part[margin : len(part) - 1 - margin]].argmin()
    left, rest = part[: place + 1], part[place + 1 :]
    is_above = first[rest] <= part[place]
    is_above[-1] = True  # cuDSS allows no empty separator, and the last column is always a root.
    return left, rest[~is_above], rest[is_above]
