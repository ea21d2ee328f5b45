"""A model with symmetries, folded onto one row and one column for each class of like ones.

Averaging over each class keeps a point feasible and its objective the same, so some optimum is
constant on the classes, and likewise in the dual (Grohe, Kersting, Mladenov and Selman, ESA 2014).
The central path is too, so the barrier loses nothing. A vertex seldom is, so crossover must
finish on the unfolded model.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from ..arrays import Indices, Matrix, Vector, where
from ..linalg.ordering._graph import Rows
from ..model import ContinuousModel, Model
from ._colours import Colouring
from .presolved import Presolved, presolve

# Folding must leave at most this share of the rows and columns, of a matrix with this many entries.
MOST_LEFT, LEAST_ENTRIES = 0.85, 20_000
# The search ends after this many passes over the matrix.
MOST_PASSES = 30
# A sum of entries below this share of their sizes has cancelled.
CANCELLED = 1e-14


@dataclass(frozen=True, eq=False)
class Folded:
    model: ContinuousModel
    _row_class: Indices
    _column_class: Indices
    _presolved: Presolved | None
    """Folding leaves more for presolve to do."""

    @property
    def share_left(self) -> float:
        return sum(self.model.A.shape) / (len(self._row_class) + len(self._column_class))

    def restore(self, x: Vector, y: Vector) -> tuple[Vector, Vector]:
        """Like columns take one value, and like rows share their dual equally."""
        if self._presolved:
            x, y = self._presolved.restore(x, y)
        return x[self._column_class], (y / np.bincount(self._row_class))[self._row_class]


def fold(model: ContinuousModel) -> Folded | None:
    """None if there is too little to gain."""
    A, (m, n) = model.A, model.A.shape
    if A.nnz < LEAST_ENTRIES:
        return None
    colouring, most = Colouring(model), MOST_LEFT * (m + n)
    if colouring.classes > most:
        return None
    by_rows = Rows(A)
    if not colouring.refine(A, by_rows, most, MOST_PASSES * (A.nnz + m + n)):
        return None
    column_class, columns = _classes(colouring.colours[:n])
    row_class, rows = _classes(colouring.colours[n:])
    matrix = sp.csr_array((by_rows.data, by_rows.indices, by_rows.indptr), shape=(m, n))[rows]
    cost, sums = model.c[columns] * np.bincount(column_class), _summed(matrix, column_class)
    if not (np.isfinite(cost).all() and np.isfinite(sums.data).all()):
        return None
    folded = Model(
        cost,
        sums,
        model.row_lower[rows],
        model.row_upper[rows],
        model.lower[columns],
        model.upper[columns],
        constant=model.constant,
        maximize=model.maximize,
    )
    presolved = presolve(folded)
    return Folded(presolved.model if presolved else folded, row_class, column_class, presolved)


def _classes(colours: Indices) -> tuple[Indices, Indices]:
    """Each one's class, and each class's first member. Classes keep the order of those members."""
    numbers = np.arange(len(colours), dtype=np.int32)
    first = np.full(colours.max() + 1, len(colours), np.int32)
    np.minimum.at(first, colours, numbers)
    is_first = first[colours] == numbers
    return (np.cumsum(is_first, dtype=np.int32) - 1)[first[colours]], where(is_first)


def _summed(matrix: sp.csr_array[np.float64], column_class: Indices) -> Matrix:
    """With the columns of each class added up."""
    entries = matrix.data + 1j * np.abs(matrix.data)  # The imaginary parts add up the sizes.
    shape = matrix.shape[0], int(column_class.max()) + 1
    sums = sp.csr_array((entries, column_class[matrix.indices], matrix.indptr), shape).tocsc()
    sums.sum_duplicates()
    values = np.where(np.abs(sums.data.real) < CANCELLED * sums.data.imag, 0, sums.data.real)
    return sp.csc_array((values, sums.indices, sums.indptr), shape)
