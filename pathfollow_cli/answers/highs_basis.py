"""The basis files of HiGHS.

    HiGHS_basis_file v2                     HiGHS v1
    Valid                                   Valid
    # Columns 2                             # Columns 2
    x 1                                     1 0
    y 0                                     # Rows 1
    # Rows 1                                2
    limit 2

If HiGHS had no basis, the second line is None, and is the last.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from ..errors import InputError
from ..model import Model
from ..solution import Basis, Solution, Status
from .basis_file import places_of
from .stated_values import lines_of, matched, shown

_HEADING = re.compile(r"\s*HiGHS(_basis_file)?[ \t]+v\d")
# HiGHS's 4 is nonbasic at no stated place. A restart moves it to a bound that it has.
_STATUSES = {"0": "lower", "1": "basic", "2": "upper", "3": "zero", "4": "lower"}
# What HiGHS calls the column or row at a position, from 0, if it has no name.
_UNNAMED = {"Columns": ("c{}",), "Rows": ("r{}", "HiGHS_R{}")}

_Lines: TypeAlias = list[tuple[int, str]]
"""Those that are still to be read, each with its number. The next is the last."""


class _Section(NamedTuple):
    names: list[str] | None
    """Version 1 has none."""
    statuses: list[str]


def highs_basis_lines(model: Model, basis: Basis | None) -> Iterator[str]:
    yield from ("HiGHS_basis_file v2", "Valid" if basis else "None")
    if basis:
        codes = {status: code for code, status in reversed(_STATUSES.items())}
        sections = (
            ("Columns", model.column_names, basis.columns),
            ("Rows", model.row_names, basis.rows),
        )
        for kind, names, statuses in sections:
            yield f"# {kind} {len(names)}"
            yield from (f"{n} {codes[s]}" for n, s in zip(names, statuses.tolist(), strict=True))


def is_highs_basis(text: str) -> bool:
    return bool(_HEADING.match(text))


def parse_highs_basis(text: str, model: Model) -> tuple[Solution | None, list[tuple[str, int]]]:
    """The start, unless there is none for this model; and warnings, each with its line."""
    lines = list(lines_of(text))[::-1]
    has_names = _take(lines, r"\S+\s+v([12])", "version 1 or 2")[1] == "2"
    line = lines[-1][0] if lines else 1
    if _take(lines, "Valid|None", "Valid or None")[0] == "None":
        return None, [("HiGHS had no basis to write, so this start is not used", line)]
    columns, rows = (_section(lines, kind, has_names) for kind in ("Columns", "Rows"))
    if lines:
        raise _unexpected(lines[-1], "the end of the file")
    shape = len(rows.statuses), len(columns.statuses)
    if not has_names and shape != model.A.shape:
        cause = "this basis has no names, and is for a model of another size, so it is not used"
        return None, [(cause, line)]
    column_places, row_places = places_of(model)
    start = Solution(
        Status.OPTIMAL,
        basis=Basis(np.array(columns.statuses), np.array(rows.statuses)),
        column_names=_in_our_words("Columns", columns.names, model.column_names, column_places),
        row_names=_in_our_words("Rows", rows.names, model.row_names, row_places),
    )
    return start, []


def _section(lines: _Lines, kind: str, has_names: bool) -> _Section:
    count = int(_take(lines, rf"#\s*{kind}\s+([0-9]{{1,10}})", f"'# {kind}' and their number")[1])
    if has_names:
        wanted = "a name and a status from 0 to 4"
        records = [_take(lines, r"(.*\S)\s+([0-4])", wanted) for _ in range(count)]
        return _Section([each[1] for each in records], [_STATUSES[each[2]] for each in records])
    wanted, found = f"{count} statuses from 0 to 4", lines[-1:]
    codes = _take(lines, ".*", wanted)[0].split() if count else []
    if len(codes) != count or not _STATUSES.keys() >= set(codes):
        raise _unexpected(found[0], wanted)
    return _Section(None, [_STATUSES[code] for code in codes])


def _in_our_words(
    kind: str, theirs: list[str] | None, ours: Sequence[str], places: dict[str, int]
) -> list[str] | None:
    """A name that HiGHS made up stands for a position: its r1 is the second row, and ours is the
    first. Names of that form are taken as made up if the model lacks the first of them.
    """
    if theirs is None:
        return None
    names = [ours[places[name]] if name in places else name for name in theirs]
    for form in _UNNAMED[kind]:
        unnamed = [k for k, name in enumerate(theirs) if name == form.format(k)]
        if unnamed and theirs[unnamed[0]] not in places:
            for k in unnamed:
                names[k] = ours[k] if k < len(ours) else ""
    return names


def _take(lines: _Lines, pattern: str, wanted: str) -> re.Match[str]:
    return matched(pattern, wanted, lines.pop() if lines else None)


def _unexpected(found: tuple[int, str], wanted: str) -> InputError:
    return InputError(f"expected {wanted}", line=found[0], text=shown(found[1]))
