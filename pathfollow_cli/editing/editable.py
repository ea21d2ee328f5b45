"""The changes that a `Solver` takes. Each checks all its arguments before it changes anything."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from ..arrays import Indices, Mask, Matrix, Offsets, Vector, lengths_of
from ..linalg.sparse.compressed import compressed, submatrix
from ..model import Model, bounds_from, reals
from ..validation._checks import extremes
from ..validation.matrices import as_matrix, is_matrix
from ._entries import overwritten
from .lines import Lines, Selection

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


class Entries(NamedTuple):
    rows: Offsets | Indices
    columns: Offsets | Indices
    values: Vector


class EditableModel:
    """New entries wait in a list until the matrix is needed, and a matrix is never written to."""

    def __init__(self, model: Model) -> None:
        """The model must share no array with a caller."""
        self.rows = Lines("row", model.row_names, model.row_lower, model.row_upper, 0)
        self.columns = Lines("column", model.column_names, model.lower, model.upper, model.c)
        self._about, self._A, self._Q = vars(model), model.A, model.Q
        self._waiting: list[Entries] = []
        self.is_reshaped = self.has_new_entries = False
        """Since the last `mark`: whether the matrix differs at all, and within its old lines."""

    def current(self) -> Model:
        """It shares the vectors, so it lasts only until the next change."""
        rows, columns, model = self.rows, self.columns, object.__new__(Model)
        self._catch_up()
        vars(model).update(
            self._about,
            c=columns.cost,
            A=self._A,
            row_lower=rows.lower,
            row_upper=rows.upper,
            lower=columns.lower,
            upper=columns.upper,
            Q=self._Q,
            row_names=rows.names.current(),
            column_names=columns.names.current(),
        )
        return model

    def mark(self) -> None:
        self.rows.mark()
        self.columns.mark()
        self.is_reshaped = self.has_new_entries = False

    def set_costs(self, columns: Selection, costs: ArrayLike) -> None:
        at = self.columns.find(columns)
        values = _finite("costs", costs, len(at))
        _refuse_conflicts("column", at, values)
        self.columns.cost[at] = values

    def set_bounds(
        self, lines: Lines, selection: Selection, lower: ArrayLike, upper: ArrayLike
    ) -> None:
        at = lines.find(selection)
        sides = bounds_from("lower", lower, len(at)), bounds_from("upper", upper, len(at))
        _refuse_conflicts(lines.kind, at, *sides)
        lines.lower[at], lines.upper[at] = sides

    def set_entries(self, rows: Selection, columns: Selection, values: ArrayLike) -> None:
        i, j = self.rows.find(rows), self.columns.find(columns)
        if len(i) != len(j) and 1 not in (len(i), len(j)):
            raise ValueError(f"{len(i)} rows cannot be paired with {len(j)} columns")
        i, j = np.broadcast_arrays(i, j)
        entries = Entries(i, j, _finite("values", values, len(i)))
        _refuse_conflicts("entry", i * self.columns.count + j, entries.values)
        self._waiting.append(entries)
        self.is_reshaped = self.has_new_entries = True

    def add_rows(
        self, A: Any, lower: ArrayLike, upper: ArrayLike, names: Iterable[str] | None
    ) -> None:
        (count, width), (i, j, values) = _entries_of(A, new_axis=0)
        if width != self.columns.count:
            raise ValueError(f"A must have {self.columns.count} columns, but has {width}")
        sides = bounds_from("lower", lower, count), bounds_from("upper", upper, count)
        entries = Entries(i + self.rows.count, j, values)
        self.rows.append(self.rows.names.checked(names, count), *sides, 0)
        self._waiting.append(entries)
        self.is_reshaped = True

    def add_columns(
        self,
        A: Any,
        costs: ArrayLike,
        lower: ArrayLike,
        upper: ArrayLike,
        names: Iterable[str] | None,
    ) -> None:
        (height, count), (i, j, values) = _entries_of(A, new_axis=1)
        if height != self.rows.count:
            raise ValueError(f"A must have {self.rows.count} rows, but has {height}")
        sides = bounds_from("lower", lower, count), bounds_from("upper", upper, count)
        entries, c = Entries(i, j + self.columns.count, values), _finite("costs", costs, count)
        self.columns.append(self.columns.names.checked(names, count), *sides, c)
        self._waiting.append(entries)
        self.is_reshaped = True

    def delete(self, lines: Lines, selection: Selection) -> None:
        at = lines.find(selection)
        self._catch_up()
        rows, columns = np.ones(self.rows.count, np.bool_), np.ones(self.columns.count, np.bool_)
        is_kept: Mask = rows if lines is self.rows else columns
        is_kept[at] = False
        self._A = submatrix(self._A, rows, columns)
        if self._Q is not None:
            Q = submatrix(self._Q, columns, columns)
            self._Q = Q if Q.nnz else None
        lines.keep(is_kept)
        self.is_reshaped = True

    def _catch_up(self) -> None:
        if not self._waiting:
            return
        m, n = self.rows.count, self.columns.count
        i, j, values = (np.concatenate(part) for part in zip(*self._waiting, strict=True))
        order = np.lexsort((i, j))
        i, j = i[order].astype(np.int32), j[order].astype(np.int32)
        self._A = compressed(*overwritten(self._A, n, i, j, values[order]), m)
        if self._Q is not None:
            self._Q = compressed(*overwritten(self._Q, n, i[:0], j[:0], values[:0]), n)
        self._waiting = []


def _finite(label: str, values: ArrayLike, count: int) -> Vector:
    """A copy. One number stands for all."""
    array = reals(label, values)
    if array.ndim and array.shape != (count,):
        raise ValueError(f"{label} must have {count} entries, but has shape {array.shape}")
    if not extremes(array.reshape(-1))[1] < math.inf:
        raise ValueError(f"{label} holds NaN or infinity")
    return array.copy() if array.ndim else np.full(count, array)


def _refuse_conflicts(kind: str, places: Offsets, *values: Vector) -> None:
    distinct = len(set(places.tolist()))
    if distinct < len(places) and distinct < len(set(zip(places, *values, strict=True))):
        raise ValueError(f"the same {kind} is given twice, with different values")


def _entries_of(A: Any, new_axis: int) -> tuple[tuple[int, int], Entries]:
    """The shape of a dense or sparse matrix, and a copy of its nonzeros. A vector is one line."""
    if not sp.issparse(A) or A.ndim == 1:
        dense = reals("A", _dense_vector(A) if sp.issparse(A) else A)
        if dense.ndim == 1:
            dense = dense[:, None] if new_axis else dense[None]
        if dense.ndim != 2:
            raise ValueError(f"A must be a matrix, but has shape {dense.shape}")
        i, j = np.nonzero(dense)
        return (len(dense), dense.shape[1]), Entries(i, j, _finite("A", dense[i, j], len(i)))
    # SciPy would take longer to turn a few rows into columns than the solve takes.
    transpose = compressed(A.data, A.indices, A.indptr, A.shape[1]) if A.format == "csr" else None
    if transpose is not None and transpose.shape[1] == A.shape[0] and is_matrix(transpose):
        j, i, values = _triplets(transpose)
        return A.shape, Entries(i, j, values)
    return A.shape, _triplets(as_matrix("A", A))


def _triplets(A: Matrix) -> Entries:
    return Entries(A.indices.copy(), np.arange(A.shape[1]).repeat(lengths_of(A)), A.data.copy())


def _dense_vector(v: Any) -> Vector:
    """Of one of SciPy's sparse vectors, such as a row of a `csr_array`."""
    line: Vector = as_matrix("A", v.reshape(1, -1)).toarray()[0]
    return line
