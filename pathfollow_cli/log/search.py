"""The table of an integer search."""

from __future__ import annotations

from collections.abc import Iterator

from ..events import Progress
from .page import Line, Page
from .quantities import percentage

_VALUE_WIDTH = 13
# The heading, width and style of each column but the last, which says what found a solution.
_COLUMNS = (
    ("time", 6, "dim"),
    ("nodes", 10, ""),
    ("open", 8, ""),
    ("cuts", 6, "dim"),
    ("bound", _VALUE_WIDTH, "cyan"),
    ("best", _VALUE_WIDTH, "cyan"),
    ("gap", 8, "magenta"),
)
_WIDTH = 79
# Times below this many seconds are shown with a decimal.
_BRIEF = 100


def headings(page: Page) -> Iterator[Line]:
    yield [*((heading.rjust(width), "bold") for heading, width, _ in _COLUMNS), _finder("found by")]
    yield page.rule(_WIDTH)


def row(report: Progress) -> Line:
    texts = (
        f"{report.seconds:.{int(report.seconds < _BRIEF)}f}s",
        *(f"{count:,}" for count in (report.nodes, report.open_nodes, report.cuts)),
        *map(_value, (report.bound, report.objective)),
        "-" if report.gap is None else percentage(report.gap),
    )
    cells = zip(texts, _COLUMNS, strict=True)
    line = [(f" {text}".rjust(width), style) for text, (_, width, style) in cells]
    return [*line, _finder(report.found_by, "green")] if report.found_by else line


def _finder(text: str, style: str = "bold") -> tuple[str, str]:
    return f"  {text}", style


def _value(value: float | None) -> str:
    if value is None:
        return "-"
    texts = (f"{value:z.{digits}g}" for digits in range(10, 0, -1))
    return next(text for text in texts if len(text) < _VALUE_WIDTH)
