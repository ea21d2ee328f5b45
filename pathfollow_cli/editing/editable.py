"""The changes to a model's matrix. Each checks all its arguments before it changes anything."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.sparse as sp

from ..linalg.sparse.compressed import compressed, submatrix
from ..model import Model, reals
from ..validation.matrices import as_matrix
from ._entries import Entries
from ._lines import Lines
from .discrete import indicators_among, sets_among

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from ._lines import Selection

_NONE = np.empty(0, np.int64)


class EditableModel:
    """New entries wait in a list until the matrix is needed, and a matrix is never written to."""

    def __init__(self, model: Model) -> None:
        """The model must share no array with a caller."""
        self.rows = Lines("row", model.row_names, model.row_lower, model.row_upper, 0)
        self.columns = Lines(
            "column",
            model.column_names,
            model.lower,
            model.upper,
            model.c,
            model.integer,
            model.semicontinuous,
        )
        self._about, self._A, self._Q = vars(model), model.A, model.Q
        self._sets, self._indicators = model.sos, model.indicators
        self._has_masks = model.integer is not None or model.semicontinuous is not None
        self._waiting = Entries()
        self._current: Model | None = None
        self.is_reshaped = self.has_new_entries = False
        """Since the last `mark`: whether the matrix differs at all, and within its old lines."""

    def current(self) -> Model:
        """It shares the vectors, so it lasts only until the next change."""
        if self._current is not None:
            return self._current
        rows, columns, model = self.rows, self.columns, object.__new__(Model)
        self._catch_up()
        integer, semicontinuous = columns.masks() if self._has_masks else (None, None)
        vars(model).update(
            self._about,
            c=columns.cost,
            A=self._A,
            row_lower=rows.lower,
            row_upper=rows.upper,
            lower=columns.lower,
            upper=columns.upper,
            Q=self._Q,
            integer=integer,
            semicontinuous=semicontinuous,
            sos=self._sets,
            indicators=self._indicators,
            row_names=rows.names.current(),
            column_names=columns.names.current(),
        )
        self._current = model
        return model

    def mark(self) -> None:
        self.rows.mark()
        self.columns.mark()
        self.is_reshaped = self.has_new_entries = False

    def set_column_bounds(self, columns: Selection, lower: ArrayLike, upper: ArrayLike) -> None:
        lines = self.columns
        if not self._indicators:
            return lines.set_bounds(columns, lower, upper)
        before = lines.lower.copy(), lines.upper.copy()
        lines.set_bounds(columns, lower, upper)
        if not self.current().is_binary[[each.column for each in self._indicators]].all():
            lines.lower[:], lines.upper[:] = before
            raise ValueError("a column that switches an indicator row must stay within 0 and 1")
        return None

    def set_entries(self, rows: Selection, columns: Selection, values: ArrayLike) -> None:
        i, j, numbers = self.rows.find(rows), self.columns.find(columns), reals("values", values)
        if len(i) != len(j) and 1 not in (len(i), len(j)):
            raise ValueError(f"{len(i)} rows cannot be paired with {len(j)} columns")
        i, j = np.broadcast_arrays(i, j)
        if numbers.ndim and numbers.shape != i.shape:
            raise ValueError(f"values must have {len(i)} entries, but has shape {numbers.shape}")
        if not np.isfinite(numbers := np.broadcast_to(numbers, i.shape)).all():
            raise ValueError("values holds NaN or infinity")
        places = list(zip(i.tolist(), j.tolist(), strict=True))
        if len(set(zip(places, numbers.tolist(), strict=True))) > len(set(places)):
            raise ValueError("an entry is given two different values")
        self._waiting.add(i, j, numbers)
        self.is_reshaped, self.has_new_entries, self._current = True, True, None

    def add(
        self,
        lines: Lines,
        A: Any,
        names: Iterable[str] | None,
        sides: tuple[ArrayLike, ArrayLike],
        costs: ArrayLike = 0.0,
        integer: ArrayLike = False,
    ) -> None:
        """A vector is one row or column."""
        is_rows, waiting = lines is self.rows, len(self._waiting)
        across, corner = (
            (self.columns, (lines.count, 0)) if is_rows else (self.rows, (0, lines.count))
        )
        A = _as_matrix(A, is_row=is_rows)
        count, length = A.shape if is_rows else reversed(A.shape)
        if length != across.count:
            raise ValueError(f"A must have {across.count} {across.kind}s, but has {length}")
        try:
            self._add_entries(A, *corner)
            lines.append(count, names, *sides, costs, integer)
        except BaseException:
            self._waiting.truncate(waiting)
            raise
        self._has_masks |= integer is not False
        self.is_reshaped, self._current = True, None

    def delete(self, lines: Lines, selection: Selection) -> None:
        is_rows = lines is self.rows
        rows = self.rows.kept_without(selection if is_rows else _NONE)
        columns = self.columns.kept_without(_NONE if is_rows else selection)
        self._catch_up()
        if self._sets or self._indicators:
            self._indicators = indicators_among(self._indicators, rows, columns)
            self._sets = sets_among(self._sets, columns)
        A, Q = submatrix(self._A, rows, columns), self._Q
        Q = None if Q is None else submatrix(Q, columns, columns)
        lines.keep(rows if is_rows else columns)
        self._A, self._Q = A, Q if Q is not None and Q.nnz else None
        self.is_reshaped, self._current = True, None

    def _add_entries(self, A: Any, first_row: int, first_column: int) -> None:
        if isinstance(A, np.ndarray):
            i, j = A.nonzero()
            if not np.isfinite(values := A[i, j]).all():
                raise ValueError("A holds NaN or infinity")
            self._waiting.add(i + first_row, j + first_column, values)
        elif not (
            A.format in ("csr", "csc") and self._waiting.add_compressed(A, first_row, first_column)
        ):
            self._waiting.add_compressed(as_matrix("A", A), first_row, first_column)

    def _catch_up(self) -> None:
        m, n = self.rows.count, self.columns.count
        if self._Q is not None and self._Q.shape[0] != n:
            self._Q = compressed(*Entries().written_into(self._Q, n), n)
        if self._waiting or self._A.shape != (m, n):
            self._A = compressed(*self._waiting.written_into(self._A, n), m)
            self._waiting.truncate(0)


def _as_matrix(A: Any, *, is_row: bool) -> Any:
    """Sparse, or an array of doubles, with two dimensions."""
    if not sp.issparse(A):
        A = reals("A", A)
    if A.ndim == 1:
        return A.reshape((1, A.shape[0]) if is_row else (A.shape[0], 1))
    if A.ndim != 2:
        raise ValueError(f"A must be a matrix, but has shape {A.shape}")
    return A
