"""The lines of a text table, and its cells as numbers, with decimal points or decimal commas."""

from __future__ import annotations

import contextlib
import math
import re
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

import numpy as np

from ..text.messages import LINE_WIDTH, Fault, excerpt

if TYPE_CHECKING:
    from ...arrays import Vector
    from ...errors import InputError
    from ..text.source import Source


def _number(mark: str, separator: str) -> re.Pattern[str]:
    whole = rf"(\d+|[1-9]\d{{0,2}}([{separator} '’]\d{{3}})+)"
    return re.compile(rf"[-+]?({whole}([{mark}]\d*)?|[{mark}]\d+)([eEdD][-+]?\d+)?")


# For each decimal mark: the numbers written with it, and how to respell them for `float`.
_NUMBERS = {".": _number(".", ","), ",": _number(",", ".")}
_RESPELLINGS = {".": str.maketrans("dD", "ee", ", '’"), ",": str.maketrans("dD,", "ee.", ". '’")}


def read_lines(source: Source) -> list[str]:
    try:
        return b"".join(source.blocks()).decode().split("\n")[:-1]
    except Fault as fault:
        raise fault.as_error(source.path) from None


def quoted(text: str) -> str:
    return f"'{excerpt(text, LINE_WIDTH // 2)}'"


def numbers(
    cells: list[str],
    refuse: Callable[[int, str], InputError],
    mark: str | None = None,
    *,
    ambiguous_points: bool = False,
) -> Vector:
    """The cells' values. `refuse` makes the error for a position and a cause.

    One decimal mark serves all the cells: the one given, or else that of the first cell that can
    be read only one way. If there is none, 1,234 is ambiguous; so is 1.234 if `ambiguous_points`.
    """
    text = "".join(cells)
    if mark is None and ("," in text or (ambiguous_points and "." in text)):
        mark = _evident_mark(cells)
        for k, cell in enumerate(cells if mark is None else ()):
            if ("," in cell or "." in cell) and _NUMBERS["."].fullmatch(_tidy(cell)):
                raise refuse(k, f"{quoted(cell)} is ambiguous: are those decimals or thousands?")
    mark = mark or "."
    if "_" not in text and not (mark == "," and "." in text):
        with contextlib.suppress(ValueError):
            plain = (cell.replace(",", ".") for cell in cells) if mark == "," else cells
            if np.isfinite(values := np.fromiter(map(float, plain), float, len(cells))).all():
                return values
    values = np.empty(len(cells))
    for k, cell in enumerate(map(_tidy, cells)):
        if not _NUMBERS[mark].fullmatch(cell):
            raise refuse(k, _complaint(cell, mark))
        values[k] = value = float(cell.translate(_RESPELLINGS[mark]))
        if math.isinf(value):
            raise refuse(k, f"{quoted(cell)} is too large")
    return values


def is_number(cell: str) -> bool:
    """With either decimal mark."""
    return any(number.fullmatch(_tidy(cell)) for number in _NUMBERS.values())


def _tidy(cell: str) -> str:
    return cell.strip().replace("−", "-")


def _evident_mark(cells: Iterable[str]) -> str | None:
    for cell in map(_tidy, cells):
        marks = [mark for mark, number in _NUMBERS.items() if number.fullmatch(cell)]
        if len(marks) == 1:
            return marks[0]
    return None


def _complaint(cell: str, mark: str) -> str:
    if not cell:
        return "the value is missing"
    if _evident_mark([cell]):
        return f"{quoted(cell)} does not fit this file's decimal mark, '{mark}'"
    return f"{quoted(cell)} is not a number"
