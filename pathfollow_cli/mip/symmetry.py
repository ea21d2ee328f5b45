"""Rows that keep the search from visiting many mirror images of each solution.

The *orbit* of a column is the set of places to which the automorphisms can send it. Choose
a column, the *leader*. Some automorphism moves the largest value of any solution within that orbit
to the leader, so we may ask that no column of the orbit exceed it. The same holds for a second
leader under the automorphisms that fix the first, and so on. These are the Schreier-Sims rows
(Salvagnin, CPAIOR 2018).
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from ..arrays import Indices, where
from ..presolve._colours import Colouring
from .automorphisms import Graph
from .program import IntegerProgram, Row

# Each leader is expected to take this many refinements.
REFINEMENTS_PER_LEADER = 6
# An orbit is left as it is after this many columns that could not be added to it.
MOST_FAILURES = 3


class Level(NamedTuple):
    leader: int
    candidates: Indices
    """The columns of its colour, among which its orbit lies."""
    colouring: Colouring
    """With the earlier leaders individualised."""


def symmetry_rows(program: IntegerProgram) -> list[Row]:
    """A debug solution may be any of the mirror images, so it turns this off."""
    if program.debug_solution is not None or not program.integer.any():
        return []
    graph, rows = Graph(program), list[Row]()
    levels = _levels(graph, where(program.integer))
    orbit_of: Indices = np.arange(len(program.integer), dtype=np.int32)
    while levels:  # From the last, since what fixes its leaders also fixes those of the others.
        level = levels.pop()
        orbit_of = _extend_orbit(graph, level, orbit_of, [each.leader for each in levels])
        orbit = where(orbit_of == orbit_of[level.leader]).tolist()
        rows += [Row((level.leader, j), (1, -1), 0, math.inf) for j in orbit if j != level.leader]
    return rows


def _levels(graph: Graph, integers: Indices) -> list[Level]:
    """Each leader is from the largest class, by choice of columns that have followed no other."""
    colouring, levels = graph.colouring(), list[Level]()
    is_fresh = np.ones(len(integers), np.bool_)
    for _ in range(graph.refinements_left // REFINEMENTS_PER_LEADER):
        colours = colouring.colours[integers]
        sizes = np.bincount(colours)[colours]
        first = np.argmax((sizes > 1) * (sizes + len(integers) * is_fresh))
        if sizes[first] == 1:
            break
        is_fresh &= colours != colours[first]
        levels.append(Level(int(integers[first]), integers[colours == colours[first]], colouring))
        colouring = graph.individualised(colouring, integers[first])
    return levels


def _extend_orbit(graph: Graph, level: Level, orbit_of: Indices, fixed: list[int]) -> Indices:
    """The orbits, joined by automorphisms that move the leader and none of the fixed columns."""
    left, failures = None, 0
    for j in level.candidates.tolist():
        if failures == MOST_FAILURES or graph.refinements_left <= 0:
            break
        if orbit_of[j] == orbit_of[level.leader]:
            continue
        left = left or graph.individualised(level.colouring, level.leader)
        image = graph.automorphism(left, graph.individualised(level.colouring, j))
        if image is None or (image[fixed] != fixed).any():
            failures += 1
            continue
        orbit_of = _joined(orbit_of, image[: len(orbit_of)])
    return orbit_of


def _joined(orbit_of: Indices, image: Indices) -> Indices:
    from scipy.sparse.csgraph import connected_components  # It takes longer than a small solve.

    n = len(image)
    links = sp.coo_array((np.ones(n), (orbit_of, orbit_of[image])), (n, n))
    return connected_components(links, directed=False)[1][orbit_of]
