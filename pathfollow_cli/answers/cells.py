"""CSV that a spreadsheet reads as it is meant."""

import csv
import io
import re
from collections.abc import Iterable

# What a spreadsheet would take for a formula, or turn into a number, a date or a truth value. A
# name that starts with the mark itself gets another, so that one can always be taken off.
_MISREAD = re.compile(
    r"\s*[-=+@'#].*|[\t\r\n].*|\s*[$(]?[\d.][-+\d.,/:e% )]*|true|false"
    r"|(\d+[-/ ]?)?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[-/ ]?\d+",
    re.IGNORECASE | re.DOTALL,
)
# A whole number of this many digits comes through as it is.
_WHOLE = re.compile(r"0|[1-9][0-9]{0,10}")


def as_text(name: str) -> str:
    return f"'{name}" if _MISREAD.fullmatch(name) and not _WHOLE.fullmatch(name) else name


def encode_table(lines: Iterable[Iterable[object]]) -> bytes:
    """In UTF-8, which is marked as such if it matters."""
    text = io.StringIO()
    csv.writer(text).writerows(lines)
    content = text.getvalue()
    return content.encode("utf-8" if content.isascii() else "utf-8-sig", "backslashreplace")
