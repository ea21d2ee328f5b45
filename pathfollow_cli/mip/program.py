"""An integer program as the search sees it: minimised, with only integer columns and sets.

Indicator rows and semi-continuous columns are stated in those terms, in further columns and rows.
No bound is invented for that: where the model has none, a set does the work of a big M.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from ..arrays import Indices, Mask, Vector, where
from ..model import ContinuousModel, Model
from ..proof.discrete import WHOLE
from ..validation.matrices import as_matrix


class Set(NamedTuple):
    kind: int
    members: Indices


class Row(NamedTuple):
    columns: Sequence[int]
    values: Sequence[float]
    lower: float
    upper: float


@dataclass(frozen=True, eq=False)
class IntegerProgram:
    model: ContinuousModel
    """Its relaxation, to be minimised. The bounds of integer columns are whole."""
    integer: Mask
    sets: tuple[Set, ...] = ()
    debug_solution: Vector | None = None

    def within(self, lower: Vector, upper: Vector) -> IntegerProgram:
        return replace(self, model=replace(self.model, lower=lower, upper=upper))

    def with_rows(self, rows: Sequence[Row]) -> IntegerProgram:
        if not rows:
            return self
        model, (columns, values, lower, upper) = self.model, zip(*rows, strict=True)
        starts = np.cumsum([0, *map(len, columns)])
        parts = np.concatenate(values), np.concatenate(columns), starts
        A = sp.vstack([model.A, sp.csr_array(parts, (len(rows), len(model.c)))], format="csc")
        sides = np.append(model.row_lower, lower), np.append(model.row_upper, upper)
        model = replace(model, A=as_matrix("A", A), row_lower=sides[0], row_upper=sides[1])
        return replace(self, model=model)


def program_for(model: Model) -> IntegerProgram:
    """Its first columns are the model's."""
    relaxed, builder = model.relaxed(), _Builder(model)
    for each in model.indicators:
        builder.add_indicator(each.row, each.column, each.value)
    if model.semicontinuous is not None:
        for j in where(model.semicontinuous & (relaxed.lower < relaxed.upper)).tolist():
            builder.add_semicontinuous(j, model.lower[j], model.upper[j])
    return builder.program()


class _Builder:
    def __init__(self, model: Model) -> None:
        relaxed, self._model = model.relaxed(), model
        self._lower, self._upper = relaxed.lower.tolist(), relaxed.upper.tolist()
        self._integer = np.broadcast_to(
            model.integer is not None and model.integer, len(model.c)
        ).tolist()
        self._sets = [Set(each.kind, np.array(each.columns, np.int32)) for each in model.sos]
        self._rows: list[Row] = []
        self._slacks: list[int] = []
        """The column that takes up the violation of each indicator row."""
        self._complements: dict[int, int] = {}

    def add_indicator(self, row: int, binary: int, value: int) -> None:
        """The row gains a slack, which must be 0 when the binary has this value."""
        has_lower, has_upper = (
            self._model.row_lower[row] > -np.inf,
            self._model.row_upper[row] < np.inf,
        )
        slack = self._add_column(-np.inf if has_upper else 0, np.inf if has_lower else 0)
        self._slacks.append(slack)
        self._exclude(slack, binary if value else self._complement(binary))

    def add_semicontinuous(self, j: int, lower: float, upper: float) -> None:
        """lower z <= x <= upper z, for a new binary z."""
        if lower <= 0 <= upper:
            return
        switch = self._add_column(0, 1, is_integer=True)
        for bound, sides in ((lower, (0, np.inf)), (upper, (-np.inf, 0))):
            if np.isinf(bound):
                self._exclude(j, self._complement(switch))
            else:
                self._rows.append(Row((j, switch), (1, -bound), *sides))

    def program(self) -> IntegerProgram:
        model, A, n = self._model, self._model.A, len(self._lower)
        if n > len(model.c):
            places = [each.row for each in model.indicators], self._slacks
            slacks = sp.csc_array((np.ones(len(self._slacks)), places), (A.shape[0], n))
            A = sp.hstack([A, sp.csc_array((A.shape[0], n - len(model.c)))], format="csc") + slacks
        c = np.append(model.sign * model.c, np.zeros(n - len(model.c)))
        integer, lower, upper = (
            np.array(self._integer, np.bool_),
            np.array(self._lower, float),
            np.array(self._upper, float),
        )
        lower[integer] = np.ceil(lower[integer] - WHOLE)
        upper[integer] = np.floor(upper[integer] + WHOLE)
        sides, constant = (model.row_lower, model.row_upper), model.sign * model.constant
        plain = ContinuousModel(c, as_matrix("A", A), *sides, lower + 0.0, upper + 0.0, constant)
        sets = tuple(each for each in self._sets if len(each.members) > each.kind)
        return IntegerProgram(plain, integer, sets).with_rows(self._rows)

    def _add_column(self, lower: float, upper: float, *, is_integer: bool = False) -> int:
        self._lower.append(lower)
        self._upper.append(upper)
        self._integer.append(is_integer)
        return len(self._lower) - 1

    def _complement(self, binary: int) -> int:
        if binary not in self._complements:
            other = self._complements[binary] = self._add_column(0, 1, is_integer=True)
            self._rows.append(Row((binary, other), (1, 1), 1, 1))
        return self._complements[binary]

    def _exclude(self, first: int, second: int) -> None:
        self._sets.append(Set(1, np.array([first, second], np.int32)))
