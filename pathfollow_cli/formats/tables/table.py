"""A table of observations, from CSV as spreadsheets and people save it."""

from __future__ import annotations

import csv
import os
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, pairwise
from typing import TYPE_CHECKING, BinaryIO, NamedTuple
from unicodedata import normalize

from ...errors import InputError, located
from ..text.messages import nearest
from ..text.source import Source
from .cells import numbers, quoted, read_lines
from .summaries import summary_rows
from .summary_labels import summary_labels

if TYPE_CHECKING:
    from ...arrays import Vector

# Blanks separate the cells only if none of these does.
DELIMITERS = "\t;,|"
# The header is sought among this many rows: room for any title and notes.
HEADER_WITHIN = 200
# A message about rows lists this many of their lines.
LISTED_LINES = 8


class Table(NamedTuple):
    names: list[str]
    """Of the predictors."""
    predictors: Vector
    response: Vector
    warnings: list[str]


class _Row(NamedTuple):
    line: int
    cells: list[str]


def read_table(
    origin: str | os.PathLike[str] | BinaryIO,
    response: str,
    columns: Sequence[str] | None = None,
    decimal: str | None = None,
) -> Table:
    """The response and the named columns, by default all the others; or InputError.

    The header is the row that names the response, which also settles the delimiter.
    """
    with Source(origin) as source:
        path, lines = source.path, read_lines(source)
    response = _name(response)
    delimiter, header = _find_header(path, lines, response)
    rows = [row for row in _rows(path, lines, delimiter) if row.line > header.line]
    names = [_name(cell) for cell in header.cells]
    if delimiter == " " and names[0] == "#" and all(len(row.cells) < len(names) for row in rows):
        del names[0]  # It marks the header as a comment, as numpy.savetxt does.
    if columns is None:
        chosen = [name for name in names if name and name != response]
    else:
        chosen = [_name(name) for name in columns]
    used = [_position(path, header.line, names, name) for name in (response, *chosen)]

    if not rows:
        raise InputError("there are no rows below the header", path, header.line)
    for line, cells in rows:
        # Blanks cannot mark an empty cell, so there a short row may have lost any of them.
        is_short = delimiter == " " and len(cells) < len(names)
        if is_short or any(map(str.strip, cells[len(names) :])):
            cause = f"this row has {len(cells)} cells, but the header has {len(names)}"
            raise InputError(cause, path, line, remedy="quote any cell that holds the delimiter")
        cells += [""] * (len(names) - len(cells))

    def refuse(k: int, cause: str) -> InputError:
        row, j = rows[k // len(used)], used[k % len(used)]
        remedy = "correct the cell or remove the row"
        if "ambiguous" in cause:
            remedy = "give --decimal point or --decimal comma"
        elif j != used[0]:
            remedy += ", or choose other predictors with --columns"
        cause = f"column {j + 1} ({quoted(names[j])}): {cause}"
        return InputError(cause, path, row.line, remedy=remedy)

    wanted = [row.cells[j] for row in rows for j in used]
    values = numbers(wanted, refuse, decimal, doubt_points=delimiter == ";").reshape(len(rows), -1)
    warnings = [
        located("warning", f"column {j + 1} has no name, and is left out", path, header.line)
        for j, name in enumerate(names)
        if columns is None and not name and any(row.cells[j].strip() for row in rows)
    ]
    unused = [j for j in range(len(names)) if j not in used]
    warnings += _check_summaries(path, rows, unused, values)
    return Table(chosen, values[:, 1:], values[:, 0], warnings)


def _check_summaries(path: str, rows: list[_Row], unused: list[int], values: Vector) -> list[str]:
    """Refuse a row whose label and numbers both show a summary. Either alone gives a warning."""
    kinds = summary_rows(values)
    labels: dict[int, str] = {}
    for j in unused:
        labels |= summary_labels([row.cells[j] for row in rows])
    if certain := sorted(kinds.keys() & labels.keys()):
        k = certain[0]
        cause = f"the row {quoted(labels[k])} holds the {kinds[k]} of other rows, and is not data"
        remedy = f"remove it{_and_others(rows, certain)}"
        raise InputError(cause, path, rows[k].line, remedy=remedy)

    def warning(found: Iterable[int], sign: str) -> str:
        doubted = sorted(found)
        remedy = f"if it is a total or an average, remove it{_and_others(rows, doubted)}"
        cause = f"this row is fitted as data, but {sign}; {remedy}"
        return located("warning", cause, path, rows[doubted[0]].line)

    warnings = []
    if kinds:
        warnings.append(warning(kinds, f"holds the {kinds[min(kinds)]} of other rows"))
    if labels:
        warnings.append(warning(labels, f"is labelled {quoted(labels[min(labels)])}"))
    return warnings


def _and_others(rows: list[_Row], found: list[int]) -> str:
    lines = [str(rows[k].line) for k in found[1:]]
    listed = ", ".join(lines[:LISTED_LINES]) + ", ..." * (len(lines) > LISTED_LINES)
    return f", and likewise line{'s' * (len(lines) > 1)} {listed}" if lines else ""


def _name(cell: str) -> str:
    return normalize("NFC", " ".join(cell.split()))


def _rows(path: str, lines: list[str], delimiter: str) -> Iterator[_Row]:
    """The rows that are not blank, each with the line on which it starts."""
    text = (f"{line.strip() if delimiter == ' ' else line}\n" for line in lines)
    reader, line = csv.reader(text, delimiter=delimiter, skipinitialspace=True), 1
    try:
        for cells in reader:
            if any(map(str.strip, cells)):
                # An unclosed quote would swallow the rows below without a word.
                if reader.line_num == len(lines) > line and cells[-1].endswith("\n"):
                    raise csv.Error
                yield _Row(line, cells)
            line = reader.line_num + 1
    except csv.Error:
        raise InputError("a quote is never closed, or a cell is too long", path, line) from None


def _find_header(path: str, lines: list[str], response: str) -> tuple[str, _Row]:
    """A title may name the response too, so a row with digits below it wins, then the widest."""
    seen: set[str] = set()
    for delimiters in (DELIMITERS, " "):
        found = []
        for delimiter in delimiters:
            rows = [*islice(_rows(path, lines, delimiter), HEADER_WITHIN), _Row(0, [])]
            for row, below in pairwise(rows):
                names = [_name(cell) for cell in row.cells]
                seen.update(names)
                if response in names:
                    under = "".join(below.cells[names.index(response) :][:1])
                    is_title = response in map(_name, below.cells) or not any(
                        map(str.isdigit, under)
                    )
                    found.append(((not is_title, sum(map(bool, names))), delimiter, row))
        if found:
            return max(found, key=lambda candidate: candidate[0])[1:]
    if not seen:
        raise InputError("the file is empty", path)
    raise _no_such_column(path, None, response, sorted(seen))


def _position(path: str, line: int, names: list[str], name: str) -> int:
    if name not in names:
        raise _no_such_column(path, line, name, names)
    if names.count(name) > 1:
        raise InputError(f"more than one column is named {quoted(name)}", path, line)
    return names.index(name)


def _no_such_column(path: str, line: int | None, name: str, names: list[str]) -> InputError:
    guess = nearest(name, names)
    remedy = f"did you mean {quoted(guess)}?" if guess else "the table needs a row of column names"
    return InputError(f"no column is named {quoted(name)}", path, line, remedy=remedy)
