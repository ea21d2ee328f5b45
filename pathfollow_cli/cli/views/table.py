"""Tables of numbers, with a line for each of some rows or columns."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from ...arrays import Vector, Words
from ...log.page import Line, Page, Span
from ..screen import cells

if TYPE_CHECKING:
    from fractions import Fraction

    from numpy.typing import ArrayLike

# A table of up to this many entries is shown whole; of a longer one, only the largest few.
WHOLE_TABLE = 50
LARGEST_FEW = 8
# An interior point has no exact zeros. Other entries smaller than this are shown faint and short.
FAINT = 1e-7
NUMBER_WIDTH, NARROW_NUMBER_WIDTH, STATUS_WIDTH = 16, 14, 8
MIN_NAME_WIDTH = 10


def table(
    page: Page,
    kind: str,
    names: Sequence[str],
    vectors: Mapping[str, Vector | None],
    among: ArrayLike | None = None,
    statuses: Words | None = None,
    fractions: Mapping[str, Sequence[Fraction] | None] | None = None,
    *,
    is_whole: bool = False,
) -> Iterator[Line]:
    """Lists the positions `among` (by default all), ranked by the first vector if too many.

    A vector's `fractions`, under the same heading, stand in for its entries where they are short.
    A name is never cut short: one that leaves no room for its numbers has a line of its own.
    """
    present = {heading: vector for heading, vector in vectors.items() if vector is not None}
    positions = np.arange(len(names)) if among is None else np.asarray(among)
    if not (present and len(positions)):
        return
    shown = positions
    if len(positions) > WHOLE_TABLE and not is_whole:
        size = np.abs(next(iter(present.values()))[positions])
        shown = positions[np.sort(np.argpartition(-size, LARGEST_FEW)[:LARGEST_FEW])]

    headings = "" if statuses is None else "Status".rjust(STATUS_WIDTH)
    cell = NUMBER_WIDTH if len(present) <= 2 or is_whole else NARROW_NUMBER_WIDTH
    headings += "".join(heading.rjust(cell) for heading in present)
    labels = [page.printable(names[i]) for i in shown.tolist()]
    fitting = [size for size in map(cells, labels) if size + len(headings) <= page.width]
    width = max([MIN_NAME_WIDTH, *fitting])

    yield []
    yield [(kind.ljust(width) + headings, "bold")]
    yield page.rule(width + len(headings))
    for i, name in zip(shown.tolist(), labels, strict=True):
        numbers = [
            _number(
                vector[i], exact[i] if (exact := (fractions or {}).get(heading)) else None, cell
            )
            for heading, vector in present.items()
        ]
        status = [] if statuses is None else [(statuses[i].rjust(STATUS_WIDTH), "")]
        if (room := width - cells(name)) < 0:
            yield from ([(part, "cyan")] for part in textwrap.wrap(name, page.width))
        yield [(name + " " * room if room >= 0 else " " * width, "cyan"), *status, *numbers]
    if len(shown) < len(positions):
        yield [
            (f"The {len(shown)} largest of {len(positions):,}. For all, use --json or -o.", "dim")
        ]


def _number(value: float, exact: Fraction | None, width: int) -> Span:
    is_short = exact is not None and max(abs(exact.numerator), exact.denominator) < 10**width
    if is_short and len(str(exact)) < width:
        return str(exact).rjust(width), ""
    if math.isnan(value):
        return "-".rjust(width), "dim"
    digits, style = (2, "dim") if 0 < abs(value) < FAINT else (7, "")
    return f"{value:z{width}.{digits}g}", style
