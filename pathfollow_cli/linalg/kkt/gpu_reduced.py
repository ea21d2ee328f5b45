"""The reduction of `_reduced.pyx`, with the same methods, on a GPU."""

from __future__ import annotations

import cupy as cp
import numpy as np

from ...arrays import Indices, Matrix, where
from ..gpu.factor import GpuLDL
from ..gpu.vectors import Array, Sparse, from_entries, norm, owners, transposed
from ..ordering._tree import inverse


class GpuReduction:
    """The entries of K are linear in Θ, so it is assembled by one sparse product."""

    def __init__(
        self, A: Matrix, node_of_column: Indices, factor: GpuLDL, coupling: Matrix | None = None
    ) -> None:
        self._transpose = transposed(A)
        self._A = self._transpose.T.tocsr()
        self._coupling = None if coupling is None else transposed(coupling)
        is_kept, position = node_of_column >= 0, cp.asarray(inverse(factor.order), np.int64)
        self._is_kept, self._kept = cp.asarray(is_kept), cp.asarray(where(is_kept))
        self._row_nodes, self._kept_nodes = position[: A.shape[0]], position[A.shape[0] :]
        self._row_diagonal = factor.matrix_start[self._row_nodes]
        self._kept_diagonal = factor.matrix_start[self._kept_nodes]
        self._nodal = cp.empty(len(position))
        # For each entry of A, the node of its row, and its column.
        entries = self._row_nodes[self._transpose.indices], owners(self._transpose.indptr)
        self._constant = self._constant_part(factor, *entries)
        self._terms = self._linear_part(factor, *entries)

    def _constant_part(self, factor: GpuLDL, nodes: Array, columns: Array) -> Array:
        """The entries of K that are those of A_k and of -C."""
        constant, node_of = (
            cp.zeros(len(factor.matrix_rows)),
            cp.zeros(len(self._is_kept), np.int64),
        )
        node_of[self._kept], in_kept = self._kept_nodes, self._is_kept[columns]
        places = factor.places(nodes[in_kept], node_of[columns[in_kept]])
        constant[places] = self._transpose.data[in_kept]
        if (C := self._coupling) is not None:
            constant[factor.places(node_of[C.indices], node_of[owners(C.indptr)])] = -C.data
        return constant

    def _linear_part(self, factor: GpuLDL, nodes: Array, columns: Array) -> Sparse:
        """Entries p <= q of column j of A_e add θ[j] A[p] A[q] to K, where their rows meet."""
        values, ends = self._transpose.data, self._transpose.indptr[columns + 1]
        starts = cp.zeros(len(values) + 1, np.int64)
        starts[1:] = cp.where(self._is_kept[columns], 0, ends - cp.arange(len(values))).cumsum()
        if int(starts[-1]) > np.iinfo(np.int32).max:
            raise MemoryError
        p = owners(starts)
        q = p + cp.arange(len(p)) - starts[p]
        places, shape = factor.places(nodes[p], nodes[q]), (len(self._constant), len(self._is_kept))
        return from_entries(values[p] * values[q], places, columns[p], shape)

    def assemble(self, diagonal: Array, floor: Array, shift: Array) -> Array:
        raised = cp.maximum(diagonal, floor)
        self._raised_by, self._shift = cp.where(floor > diagonal, floor - diagonal, 0), shift
        self._theta, self._kept_weights = cp.where(self._is_kept, 0, 1 / raised), raised[self._kept]
        matrix = self._terms @ self._theta + self._constant
        matrix[self._row_diagonal] = matrix[self._row_diagonal] + shift
        matrix[self._kept_diagonal] = -self._kept_weights
        return matrix

    def reduce(self, g: Array, r: Array) -> Array:
        self._g, self._r = g, r
        self._nodal[self._row_nodes] = r + self._A @ (self._theta * g)
        self._nodal[self._kept_nodes] = g[self._kept]
        return self._nodal

    def expand(self, is_checked: bool) -> tuple[Array, dict[str, float] | None]:
        n = len(self._theta)
        answer = cp.empty(n + len(self._row_nodes))
        dx, dy = answer[:n], answer[n:]
        dy[:] = self._nodal[self._row_nodes]
        excess, kept_steps = self._transpose @ dy - self._g, self._nodal[self._kept_nodes]
        cp.multiply(self._theta, excess, out=dx)
        dx[self._kept] = kept_steps
        if not is_checked:
            return answer, None
        if self._coupling is not None:
            excess -= self._coupling @ dx
        self._kept_residual = self._kept_weights * kept_steps - excess[self._kept]
        self._by_floor, self._primal_residual = self._raised_by * dx, self._r - self._A @ dx
        by_shift = self._shift * dy
        residuals = {
            "floor": self._by_floor,
            "primal_rounding": self._primal_residual - by_shift,
            "shift": by_shift,
            "dual_rounding": self._kept_residual,
            "primal": self._primal_residual,
        }
        return answer, {cause: norm(v) for cause, v in residuals.items()}

    def residual(self, keeps_floor: bool) -> Array:
        if not keeps_floor:
            return cp.concatenate([-self._by_floor, self._primal_residual])
        dual = cp.zeros(len(self._theta))
        dual[self._kept] = self._kept_residual
        return cp.concatenate([dual, self._primal_residual])
