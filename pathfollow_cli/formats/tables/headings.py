"""Tells the headings and comments of a table of numbers from its data, whole or with holes."""

from __future__ import annotations

import re
from typing import NamedTuple

_CELL_START = r'(?<![^\s,;"])'
_CELL_END = r'(?=[\s,;"]|$)'
# What a spreadsheet saves for a failed formula, such as #N/A, #DIV/0! or #WERT!, or for a number
# that is too wide for its column, is no comment.
_FAILED_FORMULA = (
    rf'#(?:(?i:N/[ABD]|NA|NV|Н/Д|DIV/0!?|(?:VALUE|REF|NUM|NULL|NAME)[!?])|[^\s,;"a-z]+[!?]'
    rf'|#+(?="?[,;\t]"?[-+.\d])){_CELL_END}'
)
# A line that holds no data: a blank row of a spreadsheet, or a comment.
_NO_DATA = re.compile(rf'[\s,;"]*($|(?!{_FAILED_FORMULA})[#%])')
# What programs and people write in place of a number.
_PLACEHOLDER = re.compile(
    rf"{_CELL_START}(?:n[./]?[ad]\.?|n\.?[cv]\.|k\.? ?a\.|н/д|[qs]?nan(?:\(\w*\)|q)?|nat|na_\w+_"
    r"|inf(?:inity)?|null|none|nil|nothing|missing|empty|blank|unknown|undef(?:ined)?|no data"
    rf"|not available|tb[acd]|err(?:or|:\d+)?|true|false){_CELL_END}",
    re.IGNORECASE,
)
_WORD_FIRST = re.compile(r'[\s,;"]*[^\W\d]')
_NUMBER_LAST = re.compile(r"([,;\t]) *[-+.\d]+\s*$")
_TWO_NUMBERS_LAST = re.compile(r"([,;\t] *[-+.\d]+){2}\s*$")
_WORD = re.compile(rf"{_CELL_START}[^\W\d]")


class TextRow(NamedTuple):
    line: int
    text: str


def headings_and_data(lines: list[str]) -> tuple[list[TextRow], list[TextRow]]:
    """The lines above the data, and those from its first on; without comments and blank rows."""
    rows = [TextRow(line, text) for line, text in enumerate(lines, 1) if not _NO_DATA.match(text)]
    # Something must be data, so that its fault can be named.
    first = next((k for k, row in enumerate(rows) if not _is_heading(row.text)), len(rows) - 1)
    return rows[:first], rows[first:]


def completes_square(heading: TextRow, rows: list[TextRow]) -> bool:
    """Whether the heading ends in a number, and is the row that a square of the others lacks."""
    last = _NUMBER_LAST.search(heading.text)
    return last is not None and {row.text.count(last[1]) for row in (heading, *rows)} == {len(rows)}


def _is_heading(text: str) -> bool:
    """It starts with a word, does not end in two cells of numbers, and has more than placeholders.

    So `NA,EU` names two columns, while `NA,2` is a row with a hole.
    """
    if not _WORD_FIRST.match(text) or _TWO_NUMBERS_LAST.search(text):
        return False
    return bool(_WORD.search(_PLACEHOLDER.sub("0", text)))
