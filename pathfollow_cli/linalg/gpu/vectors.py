"""Vectors and sparse matrices in a GPU's memory."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, TypeAlias

import cupy as cp
from cupyx.scipy import sparse

from ...arrays import Matrix, Vector

Array: TypeAlias = Any
"""One of CuPy's. Work on it is queued, and reading a number from it waits for that work."""
Sparse: TypeAlias = Any
"""One of CuPy's, by rows: a product with it is then a sum for each row, with no atomic updates."""

fused: Callable[[Callable[..., Array]], Callable[..., Array]] = cp.fuse
"""Makes one kernel of a formula. Each operation would otherwise cost a launch and a pass."""


@fused
def moved(v: Array, step: float, dv: Array) -> Array:
    return v + step * dv


class GpuVectors:
    """The methods of `sparse/_vectors.pyx`."""

    def place(self, array: Vector) -> Array:
        return cp.asarray(array)

    def fetch(self, vector: Array) -> Vector:
        result: Vector = cp.asnumpy(vector)
        return result

    def dot(self, u: Array, v: Array) -> float:
        return float((u * v).sum())

    def weighted_size(self, v: Array, weights: Array) -> float:
        return self.dot(abs(v), weights)

    def add(self, target: Array, multiple: float, u: Array) -> None:
        target += multiple * u


def norm(v: Array) -> float:
    return math.sqrt((v * v).sum())


def transposed(A: Matrix) -> Sparse:
    """A', whose rows are A's columns as they stand."""
    parts = tuple(cp.asarray(part) for part in (A.data, A.indices, A.indptr))
    return sparse.csr_matrix(parts, shape=A.shape[::-1])


def from_entries(values: Array, rows: Array, columns: Array, shape: tuple[int, int]) -> Sparse:
    places = rows.astype(cp.int32), columns.astype(cp.int32)
    return sparse.coo_matrix((values, places), shape=shape).tocsr()


def owners(starts: Array) -> Array:
    """For each entry of a compressed matrix, the line that it belongs to."""
    return cp.searchsorted(starts[1:], cp.arange(int(starts[-1]), dtype=starts.dtype), "right")
