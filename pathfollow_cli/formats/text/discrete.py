"""The rules for sets, indicators and semi-continuous columns that hold in every format."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterable, Sequence

import numpy as np

from ...arrays import Mask, Vector, where
from ...discrete import SOS, Indicator
from ...model import Model
from .entries import Table, is_first, mask_of, note_each
from .messages import Fault, Note, Notes, Problem


class StatedSet:
    """A special ordered set as a file lists it. Each of its checks can name a line."""

    def __init__(self, kind: float, name: str | None, line: int) -> None:
        if kind not in (1, 2):
            raise Fault(Problem.SET_KIND, line, f"{kind:g}")
        self.kind, self.name, self.line = int(kind), name or "", line
        self.columns: list[int] = []
        self.weights: list[float | None] = []
        self.lines: list[int] = []

    def add(self, column: int, weight: float | None, line: int) -> None:
        if weight is not None and not math.isfinite(weight):
            raise Fault(Problem.INFINITE, line)
        self.columns.append(column)
        self.weights.append(weight)
        self.lines.append(line)

    def checked(self, names: Sequence[str], notes: Notes) -> SOS:
        if (k := _first_repeat(self.columns)) is not None:
            raise Fault(Problem.MEMBER_TWICE, self.lines[k], names[self.columns[k]])
        weights = self._filled_weights(names)
        if self.kind == 2 and (k := _first_repeat(weights)) is not None:
            notes.add(Note.TIED_WEIGHTS, self.lines[k], names[self.columns[k]])
            return SOS(2, [self.columns[k] for k in _order(weights)], None, self.name)
        return SOS(self.kind, self.columns, weights, self.name)

    def _filled_weights(self, names: Sequence[str]) -> list[float]:
        """A missing weight is the member's position.

        lp_solve reads it so, but leaves it out where it is 1 more than the weight before.
        """
        weights = [k if weight is None else weight for k, weight in enumerate(self.weights, 1)]
        if self.kind == 2 and None in self.weights:
            counted = [0.0]
            for weight in self.weights:
                counted.append(counted[-1] + 1 if weight is None else weight)
            if _order(counted[1:]) != _order(weights):
                k = self.weights.index(None)
                raise Fault(Problem.NO_WEIGHT, self.lines[k], names[self.columns[k]])
        return weights


def ordered_sets(stated: Iterable[StatedSet], names: Sequence[str], notes: Notes) -> list[SOS]:
    """Those that have members."""
    return [each.checked(names, notes) for each in stated if each.columns]


def semicontinuous(
    table: Table, lower: Vector, upper: Vector, names: Sequence[str], notes: Notes
) -> Mask | None:
    """The mask of the columns that the table declares."""
    if not len(table):
        return None
    table = table[is_first(table["column"])]
    note_each(notes, Note.LOW_SEMI, table[lower[table["column"]] <= 0], "column", names)
    note_each(notes, Note.CROSSED_SEMI, table[(lower > upper)[table["column"]]], "column", names)
    return mask_of(len(names), table)


def with_indicators(model: Model, table: Table) -> Model:
    """In the table, the row is one of the model's, and the value is that of the binary."""
    if not len(table):
        return model
    for entry in table[~is_first(table["row"])][:1]:
        raise Fault(Problem.INDICATOR_TWICE, int(entry["line"]), model.row_names[entry["row"]])
    for entry in table[~model.is_binary[table["column"]]][:1]:
        raise Fault(Problem.NOT_BINARY, int(entry["line"]), model.column_names[entry["column"]])
    indicators = tuple(Indicator(row, j, int(value)) for row, j, value, _ in table.tolist())
    return dataclasses.replace(model, indicators=indicators)


def without_rows(model: Model, dropped: Mask) -> Model:
    """The model without these rows, and without their indicators."""
    if not dropped.any():
        return model
    kept, places = where(~dropped), (np.cumsum(~dropped) - 1).tolist()
    indicators = (each for each in model.indicators if not dropped[each.row])
    return dataclasses.replace(
        model,
        A=model.A[kept, :],
        row_lower=model.row_lower[kept],
        row_upper=model.row_upper[kept],
        row_names=[model.row_names[i] for i in kept.tolist()],
        indicators=tuple(dataclasses.replace(each, row=places[each.row]) for each in indicators),
    )


def indicator_rows(model: Model) -> Mask:
    mask = np.zeros(len(model.row_lower), bool)
    mask[[each.row for each in model.indicators]] = True
    return mask


def _order(weights: Sequence[float]) -> list[int]:
    return sorted(range(len(weights)), key=weights.__getitem__)


def _first_repeat(values: Sequence[float]) -> int | None:
    firsts: dict[float, int] = {}
    return next((k for k, value in enumerate(values) if firsts.setdefault(value, k) != k), None)
