"""Permutations of the columns and rows that turn a program into itself.

The method is individualisation and refinement (McKay and Piperno, J. Symb. Comput. 60, 2014). To
send one column to another, give each a class of its own in two copies of a colouring, refine both,
and match the nodes that have like labels. There is no backtracking, so an automorphism can be
missed. Each that is returned has been checked, entry by entry.
"""

from __future__ import annotations

import math

import numpy as np

from ..arrays import Indices, lengths_of, where
from ..linalg.ordering._graph import Rows
from ..presolve._colours import Colouring
from .program import IntegerProgram

# One search individualises at most this many pairs of nodes.
MOST_PAIRS = 6
# A refinement may visit every node and entry. There may be as many as make this number of visits,
# within this range.
MOST_VISITS, REFINEMENTS = 5e7, (30, 300)


class Graph:
    """Its *nodes* are the program's columns and then its rows. Members of sets never move."""

    def __init__(self, program: IntegerProgram) -> None:
        self._model, self._by_rows = program.model, Rows(program.model.A)
        self._kinds = program.integer.astype(np.int32)
        for each in program.sets:
            self._kinds[each.members] = 2 + each.members
        size = program.model.A.nnz + sum(program.model.A.shape)
        self.refinements_left = int(np.clip(MOST_VISITS / (1 + size), *REFINEMENTS))

    def colouring(self) -> Colouring:
        return self._refined(Colouring(self._model, self._kinds))

    def individualised(self, colouring: Colouring, node: int) -> Colouring:
        return self._refined(colouring.individualised(node))

    def automorphism(self, left: Colouring, right: Colouring) -> Indices | None:
        """The image of each node. Most automorphisms move few nodes, so those that have the same
        label on both sides are tried where they are (Darga, Sakallah and Markov, DAC 2008).
        """
        for _ in range(MOST_PAIRS):
            before, after = left.labels, right.labels
            moved = where(before != after)
            sources = moved[np.argsort(before[moved], kind="stable")]
            targets = moved[np.argsort(after[moved], kind="stable")]
            if not np.array_equal(before[sources], after[targets]):
                return None
            image = np.arange(len(before), dtype=np.int32)
            image[sources] = targets
            if self.is_automorphism(image):
                return image
            if not len(ties := where(before[sources[1:]] == before[sources[:-1]])):
                return None
            left = self.individualised(left, sources[ties[0]])
            right = self.individualised(right, targets[ties[0]])
        return None

    def is_automorphism(self, image: Indices) -> bool:
        model, A, n = self._model, self._model.A, len(self._kinds)
        if (image[:n] >= n).any():
            return False
        to_column, to_row = image[:n], image[n:] - n
        if not (
            all((v[to_column] == v).all() for v in (model.c, model.lower, model.upper, self._kinds))
            and all((v[to_row] == v).all() for v in (model.row_lower, model.row_upper))
        ):
            return False
        is_moved, lengths = image != np.arange(len(image)), lengths_of(A)
        entries = where(is_moved[:n].repeat(lengths) | is_moved[n:][A.indices])
        rows, columns = A.indices[entries], np.searchsorted(A.indptr, entries, "right") - 1
        places = np.ravel_multi_index((columns, rows), A.T.shape)
        new_places = np.ravel_multi_index((to_column[columns], to_row[rows]), A.T.shape)
        order, values = np.argsort(new_places), A.data[entries]
        return np.array_equal(new_places[order], places) and np.array_equal(values[order], values)

    def _refined(self, colouring: Colouring) -> Colouring:
        self.refinements_left -= 1
        colouring.refine(self._model.A, self._by_rows, math.inf, math.inf)
        return colouring
