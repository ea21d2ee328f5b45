"""The rows, or the columns, of a model that is being changed: all that they have but entries."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np

from ..arrays import Mask, Offsets, Vector
from .names import Names

Selection: TypeAlias = "int | str | Iterable[int | str] | np.integer[Any]"
"""Positions or names, one or many; or a mask."""


class Lines:
    lower: Vector
    upper: Vector
    cost: Vector
    source: Vector
    """Where each was at the last `mark`, or -1 if it is newer."""

    def __init__(
        self, kind: str, names: Sequence[str], lower: Vector, upper: Vector, cost: Vector | float
    ) -> None:
        self.kind, self.names = kind, Names(names, "r" if kind == "row" else "x")
        self._table = np.full((4, len(lower)), -1.0)
        self._table[0], self._table[1], self._table[2] = lower, upper, cost
        self._show(len(lower))

    def find(self, selection: Selection) -> Offsets:
        """Their positions, or ValueError."""
        if type(selection) is int and 0 <= selection < self.count:
            return np.array([selection])
        items: Any = selection
        if not (isinstance(items, np.ndarray) and items.dtype.kind in "iub"):
            is_many = isinstance(items, Iterable) and not isinstance(items, str | bytes)
            items = list(items) if is_many else [items]
            if not (items and all(isinstance(item, bool | np.bool_) for item in items)):
                return np.array([self._position(item) for item in items], np.int64)
        positions = np.atleast_1d(items)
        if positions.dtype.kind == "b" and positions.shape == (self.count,):
            return np.flatnonzero(positions)
        if positions.dtype.kind == "b" or positions.ndim > 1:
            raise ValueError(f"an array of shape {positions.shape} does not fit the {self.kind}s")
        positions = positions.astype(np.int64)
        unsigned = positions.view(np.uint64)  # A negative one is then the largest.
        if len(positions) and unsigned[worst := unsigned.argmax()] >= self.count:
            self._position(int(positions[worst]))
        return positions

    def append(
        self, names: list[str] | None, lower: Vector, upper: Vector, cost: Vector | float
    ) -> None:
        first, end = self.count, self.count + len(lower)
        if end > self._table.shape[1]:
            table = np.empty((4, 2 * end))
            table[:, :first] = self._table[:, :first]
            self._table = table
        new = self._table[:, first:end]
        new[0], new[1], new[2], new[3] = lower, upper, cost, -1
        self.names.append(names, len(lower))
        self._show(end)

    def keep(self, is_kept: Mask) -> None:
        self._table = self._table[:, : self.count].compress(is_kept, axis=1)
        self.names.keep(is_kept)
        self._show(self._table.shape[1])

    def mark(self) -> None:
        self.source[:] = np.arange(self.count)

    def _show(self, count: int) -> None:
        self.count, table = count, self._table[:, :count]
        self.lower, self.upper, self.cost, self.source = table[0], table[1], table[2], table[3]

    def _position(self, item: object) -> int:
        if isinstance(item, str):
            if (position := self.names.positions.get(item)) is None:
                raise ValueError(f"there is no {self.kind} named {str(item)!r}")
            if position < 0:
                raise ValueError(f"more than one {self.kind} is named {str(item)!r}")
            return position
        if not isinstance(item, int | np.integer) or isinstance(item, bool):
            raise ValueError(f"a {self.kind} is given by its position or name, not by {item!r}")
        if not 0 <= item < self.count:
            raise ValueError(f"there is no {self.kind} {item}: the model has {self.count}")
        return int(item)
