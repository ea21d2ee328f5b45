"""The L D L' factorisation on a GPU, by cuDSS, in our own order of elimination."""

from __future__ import annotations

from functools import partial

import cupy as cp
import numpy as np

from ...arrays import Vector
from ...runtime.background import BackgroundCall
from ..ordering._tree import inverse
from ..ordering.elimination import Elimination, Graph
from . import cudss
from .availability import release_memory
from .separators import separator_tree
from .vectors import Array, owners

# cuDSS cannot drop a dependent row, as our own factorisation does. So the matrix is scaled to have
# a diagonal of ±1, which then grows by the first of these, and no pivot is left below the second.
DIAGONAL_BOOST, LEAST_PIVOT = 2e-15, 1e-15
# The tree of separators has this many levels at most.
LEVELS = 13
# A factor is dense if it takes this many flops for each entry.
DENSE = 600
# Nanoseconds for a flop on a slow GPU, and to analyse an entry of the factor.
PER_FLOP, PER_ENTRY = 5e-3, 20


class GpuLDL:
    """A `Factor` whose arrays, but for `order`, are CuPy's. The signs are those of the pivots."""

    name = "cuDSS"
    threads = 1

    def __init__(self, graph: Graph, elimination: Elimination, signs: Vector) -> None:
        release_memory()
        is_too_large = 8 * elimination.nonzeros > cp.cuda.Device().mem_info[0]
        if is_too_large or len(graph.indices) // 2 + graph.nodes > np.iinfo(np.int32).max:
            raise MemoryError
        columns, blocks = separator_tree(elimination, min(LEVELS, 1 + graph.nodes.bit_length()))
        self.order = elimination.order[columns]
        self._signs, self._work = cp.asarray(signs[self.order]), PER_FLOP * elimination.flops
        position, nodes = cp.asarray(inverse(self.order)), cp.arange(graph.nodes + 1)
        i, j = position[cp.asarray(graph.indices)], position[owners(cp.asarray(graph.indptr))]
        self._keys = cp.sort(
            cp.concatenate([self._key(i, j)[i > j], self._key(nodes[:-1], nodes[:-1])])
        )
        self._columns, self.matrix_rows = cp.divmod(self._keys, graph.nodes)
        self.matrix_start = cp.searchsorted(self._columns, nodes)
        is_dense = elimination.flops > DENSE * elimination.nonzeros
        self._system = cudss.System(
            self.matrix_start, self.matrix_rows, blocks, LEAST_PIVOT, is_dense=is_dense
        )
        release_memory()
        work = PER_ENTRY * elimination.nonzeros
        BackgroundCall(partial(self._system.run, "ANALYSIS"), "symbolic analysis", work)
        # cuDSS takes its memory on first use, and it is now that a lack of it must show.
        self.factorize(cp.zeros(len(self._keys)))
        self.solve(cp.zeros(graph.nodes))

    def _key(self, i: Array, j: Array) -> Array:
        return cp.minimum(i, j).astype(np.int64) * len(self.order) + cp.maximum(i, j)

    def places(self, i: Array, j: Array) -> Array:
        """Where the entries (i, j), or (j, i), are in the lower triangle."""
        return cp.searchsorted(self._keys, self._key(i, j))

    def factorize(self, matrix: Array) -> None:
        """An unknown whose diagonal is 0 or infinite is taken as 0."""
        diagonal, values = self.matrix_start[:-1], self._system.values
        sizes = abs(matrix[diagonal])
        self._scale = scale = cp.where(sizes > 0, 1 / cp.sqrt(sizes), 0)
        cp.multiply(matrix * scale[self._columns], scale[self.matrix_rows], out=values)
        values[diagonal] = self._signs * (1 + DIAGONAL_BOOST)
        BackgroundCall(partial(self._system.run, "FACTORIZATION"), "factorising", self._work)

    def solve(self, rhs: Array) -> Array:
        cp.multiply(self._scale, rhs, out=self._system.rhs)
        self._system.run("SOLVE")
        return cp.multiply(self._scale, self._system.solution, out=rhs)
