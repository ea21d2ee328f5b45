"""A table of observations, from CSV as spreadsheets and people save it."""

from __future__ import annotations

import csv
import os
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise
from typing import TYPE_CHECKING, BinaryIO, NamedTuple
from unicodedata import normalize

import numpy as np

from ...errors import InputError, located
from ..text.messages import nearest
from ..text.source import Source
from .cells import is_number, numbers, quoted, read_lines
from .summary_labels import summary_labels

if TYPE_CHECKING:
    from ...arrays import Vector

# Blanks separate the cells only if none of these does.
DELIMITERS = "\t;,|"
# The header is sought among this many rows: room for any title and notes.
HEADER_WITHIN = 200
# A message about rows lists this many of their lines.
LISTED_LINES = 8
# Fewer rows add up to the next by accident, as 0, 1, 2 do. Rounded cells miss by less than this.
FEWEST_SUMMED, SUM_TOLERANCE = 4, 1e-3

_ADD_HEADER = "put a row of column names above the data, and give --response one of those names"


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
    rows = list(_rows(path, lines, delimiter))
    above, rows = rows[: rows.index(header)], rows[rows.index(header) + 1 :]
    names = [_name(cell) for cell in header.cells]
    if delimiter == " " and names[0] == "#" and all(len(row.cells) < len(names) for row in rows):
        del names[0]  # It marks the header as a comment, as numpy.savetxt does.
    if all(is_number(name) for name in names if name):
        cause = f"the row that holds {quoted(response)} is all numbers, so it is not a header"
        raise InputError(cause, path, header.line, remedy=_ADD_HEADER)
    if columns is None:
        chosen = [name for name in names if name and name != response]
    else:
        chosen = [_name(name) for name in columns]
    used = [_position(path, header.line, names, name) for name in (response, *chosen)]
    _refuse_data_above(path, header, above, used, is_number(response))
    if not rows:
        raise InputError("there are no rows below the header", path, header.line)
    _fill_rows(path, rows, delimiter, len(names))
    _refuse_swallowed_rows(path, rows, delimiter, used[0])
    warnings = _check_labels(path, rows, {0, *(j for j in range(len(names)) if j not in used)})
    values = _values(path, rows, names, used, decimal, delimiter)

    if is_number(response):
        cause = f"this row is read as the header, so {quoted(response)} is the name of a column"
        warnings.append(located("warning", cause, path, header.line))
    if _ends_in_sum(values):
        cause = (
            "this row is fitted as data, but is the sum of the others; remove it if it is a total"
        )
        warnings.append(located("warning", cause, path, rows[-1].line))
    warnings += [
        located("warning", f"column {j + 1} has no name, and is left out", path, header.line)
        for j, name in enumerate(names)
        if columns is None and not name and any(row.cells[j].strip() for row in rows)
    ]
    return Table(chosen, values[:, 1:], values[:, 0], warnings)


def _fill_rows(path: str, rows: list[_Row], delimiter: str, width: int) -> None:
    """Give each row a cell in every column."""
    for line, cells in rows:
        # Blanks cannot mark an empty cell, so there a short row may have lost any of them.
        is_short = delimiter == " " and len(cells) < width
        if is_short or any(map(str.strip, cells[width:])):
            cause = f"this row has {len(cells)} cells, but the header has {width}"
            raise InputError(cause, path, line, remedy="quote any cell that holds the delimiter")
        cells += [""] * (width - len(cells))


def _values(
    path: str,
    rows: list[_Row],
    names: list[str],
    used: list[int],
    decimal: str | None,
    delimiter: str,
) -> Vector:
    """The numbers in the `used` columns, of which the first is the response."""

    def refuse(k: int, cause: str) -> InputError:
        row, j = rows[k // len(used)], used[k % len(used)]
        remedy = "correct the cell or remove the row"
        if "ambiguous" in cause:
            remedy = "give --decimal point or --decimal comma"
        elif j != used[0]:
            remedy += ", or choose other predictors with --columns"
        cause = f"column {j + 1} ({quoted(names[j])}): {cause}"
        return InputError(cause, path, row.line, remedy=remedy)

    cells = [row.cells[j] for row in rows for j in used]
    return numbers(cells, refuse, decimal, ambiguous_points=delimiter == ";").reshape(len(rows), -1)


def _ends_in_sum(values: Vector) -> bool:
    """Whether the last row is a total that has no label."""
    others, last = values[:-1], values[-1]
    with np.errstate(over="ignore", invalid="ignore"):
        adds_up = np.allclose(others.sum(axis=0), last, rtol=SUM_TOLERANCE, atol=0)
    return adds_up and int(np.count_nonzero(others[:, 0])) >= FEWEST_SUMMED


def _refuse_data_above(
    path: str, header: _Row, above: list[_Row], used: list[int], is_named_by_number: bool
) -> None:
    """Titles are skipped, but data never are. A title such as `Year,2024` may hold one number."""
    enough = 1 if is_named_by_number else min(2, len(used))
    for line, cells in above:
        fits = not any(map(str.strip, cells[len(header.cells) :]))
        if fits and sum(is_number(cells[j]) for j in used if j < len(cells)) >= enough:
            cause = f"this row looks like data, but the header is below it, on line {header.line}"
            raise InputError(cause, path, line, remedy=f"{_ADD_HEADER}; or remove this row")


def _refuse_swallowed_rows(path: str, rows: list[_Row], delimiter: str, response: int) -> None:
    """A cell may span lines, but two stray quotes must not join rows into one."""
    for line, cells in rows:
        if any("\n" in cell for cell in cells):
            parts = [text.split(delimiter) for text in delimiter.join(cells).split("\n")]
            if sum(len(part) == len(cells) and is_number(part[response]) for part in parts) > 1:
                cause = "a quote that opens on this line takes in the rows below"
                raise InputError(cause, path, line, remedy="close the quote, or remove it")


def _check_labels(path: str, rows: list[_Row], columns: set[int]) -> list[str]:
    """Refuse a row that is labelled as a total, and warn of one that may be."""
    labels = sorted(label for j in columns for label in summary_labels([r.cells[j] for r in rows]))
    if not labels:
        return []
    first = next((label for label in labels if label.is_certain), labels[0])
    others = sorted({rows[label.row].line for label in labels if label.row != first.row})
    line, removal = rows[first.row].line, f"remove it{_and_others(others)}"
    if first.is_certain:
        cause = f"the row labelled {quoted(first.text)} sums up other rows, and is not data"
        raise InputError(cause, path, line, remedy=f"{removal}; or, if it is data, relabel it")
    cause = f"this row is fitted as data, but is labelled {quoted(first.text)}"
    return [located("warning", f"{cause}; if it is a total or an average, {removal}", path, line)]


def _and_others(lines: list[int]) -> str:
    listed = ", ".join(map(str, lines[:LISTED_LINES])) + ", ..." * (len(lines) > LISTED_LINES)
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
