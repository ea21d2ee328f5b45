"""The parts of a model that are neither linear rows nor bounds: sets and indicators."""

from __future__ import annotations

import math
import operator
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any


@dataclass(frozen=True, init=False)
class SOS:
    """A special ordered set of columns, given by position.

    Of kind 1, at most one member is nonzero. Of kind 2, at most two are, and those are neighbours
    in the order of the weights. The members are stored in that order, which by default is theirs.
    """

    kind: int
    columns: tuple[int, ...]
    weights: tuple[float, ...]
    name: str

    def __init__(
        self,
        kind: int,
        columns: Iterable[int],
        weights: Iterable[float] | None = None,
        name: str = "",
    ) -> None:
        members = [_position("a member of a set", column) for column in columns]
        numbers = list(map(float, range(1, len(members) + 1) if weights is None else weights))
        if kind not in (1, 2):
            raise ValueError(f"the kind of a set must be 1 or 2, not {kind!r}")
        if len(numbers) != len(members) or not all(map(math.isfinite, numbers)):
            raise ValueError("a set must have one finite weight for each member")
        if len(set(members)) < len(members):
            raise ValueError("a set lists a column twice")
        order = sorted(range(len(members)), key=numbers.__getitem__)
        if kind == 2 and any(numbers[a] == numbers[b] for a, b in pairwise(order)):
            raise ValueError("two members of a set of kind 2 have the same weight, and so no order")
        vars(self).update(
            kind=int(kind),
            columns=tuple(members[k] for k in order),
            weights=tuple(numbers[k] for k in order),
            name=name,
        )


@dataclass(frozen=True)
class Indicator:
    """The row, given by position, need hold only when the binary column has this value."""

    row: int
    column: int
    value: int = 1

    def __post_init__(self) -> None:
        if self.value not in (0, 1):
            raise ValueError(f"the value of an indicator must be 0 or 1, not {self.value!r}")
        row, column = _position("a row", self.row), _position("a column", self.column)
        vars(self).update(row=row, column=column, value=int(self.value))


def checked_sets(sets: Iterable[SOS], n: int) -> tuple[SOS, ...]:
    sets = tuple(sets)
    for each in sets:
        if not isinstance(each, SOS):
            raise TypeError(f"each of sos must be of type SOS, not {type(each).__name__}")
        if max(each.columns, default=-1) >= n:
            raise ValueError(f"a set holds column {max(each.columns)}, but the model has {n}")
    return sets


def checked_indicators(
    indicators: Iterable[Indicator], m: int, is_binary: Sequence[bool]
) -> tuple[Indicator, ...]:
    indicators, rows = tuple(indicators), set()
    for each in indicators:
        if not isinstance(each, Indicator):
            raise TypeError(f"an indicator must be of type Indicator, not {type(each).__name__}")
        if each.row >= m or each.column >= len(is_binary):
            raise ValueError(f"{each} lies outside the model")
        if not is_binary[each.column]:
            raise ValueError(f"the column of {each} must be integer, with bounds within 0 and 1")
        if each.row in rows:
            raise ValueError(f"row {each.row} has two indicators")
        rows.add(each.row)
    return indicators


def _position(label: str, given: Any) -> int:
    if (position := operator.index(given)) < 0:
        raise ValueError(f"{label} is given by its position from 0, not by {position}")
    return position
