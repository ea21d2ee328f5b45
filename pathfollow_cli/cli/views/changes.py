"""Limits that must move, and long lists of names, for people."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from ...analysis.patterns import family
from ...explanation.findings import Change, Repair
from ...formats.writing.texts import numeral
from ...log.outcome import status_field
from ...log.page import Line, Span
from ...log.quantities import counted, duration
from ..screen import Screen, cells

INDENT = "  "
CONTINUATION = "     "
RELATIONS = {"lower": ">=", "upper": "<="}
# A list of up to this many changes is shown whole. A longer one is counted in this many families.
WHOLE_LIST, FAMILIES = 12, 6


def repair_summary(screen: Screen, found: Repair) -> Iterator[Line]:
    changes = found.changes
    yield from status_field(screen, found.status)
    yield from screen.field("Reason", found.message)
    if changes:
        size = f"{counted(len(changes), 'limit')} must move, by {found.total:.10g} in all"
        yield from screen.field("Repair", size, "bold")
    elif found.model is not None:
        yield from screen.field("Repair", "none is needed, as the model is feasible", "bold")
    if found.objective is not None:
        yield from screen.field("Objective", f"{found.objective:z.10g}")
    yield from screen.field("Work", duration(found.seconds))
    if len(changes) > WHOLE_LIST:
        changes = tuple(sorted(changes, key=lambda change: -abs(change.to - change.value)))
        yield from ([], [("Largest changes", "bold")])
    elif changes:
        yield from ([], [("Changes", "bold")])
    for change in changes[:WHOLE_LIST]:
        yield from wrapped(screen, stated(change, digits=7))
    if rest := changes[WHOLE_LIST:]:
        yield from ([], [(f"And {len(rest):,} more. For all, use --json.", "bold")])
        yield from by_family([change.name for change in rest])


def stated(change: Change, digits: int) -> list[Span]:
    """The distance moved has this many digits, and is rounded up so that it is still enough."""
    relation, to = RELATIONS[change.side], Decimal(repr(change.to))
    unit = Decimal(10) ** (Decimal(abs(change.to - change.value)).adjusted() + 1 - digits)
    rounding = ROUND_CEILING if change.side == "upper" else ROUND_FLOOR
    enough = float((to / unit).to_integral_value(rounding) * unit)
    words = f"{relation} {_short(change.value)}", "must become"
    return [(change.name, "cyan"), *((each, "") for each in words), (_short(enough), "bold")]


def _short(value: float) -> str:
    """2e6 is easier to take in than 2000000."""
    few_digits = f"{value:z.6g}"
    text = few_digits if float(few_digits) == value else numeral(value)
    return text.replace("e+0", "e").replace("e+", "e")


def by_family(names: Sequence[str]) -> Iterator[Line]:
    counts = Counter(map(family, names))
    largest, width = counts.most_common(FAMILIES), len(f"{len(names):,}")
    for pattern, count in largest:
        yield [(f"{INDENT}{count:{width},} ", ""), (pattern, "cyan")]
    if others := len(names) - sum(count for _, count in largest):
        families = counted(len(counts) - FAMILIES, "other family", "other families")
        yield [(f"{INDENT}{others:{width},} in {families}", "")]


def wrapped(screen: Screen, words: Iterable[Span]) -> Iterator[Line]:
    """Breaks only between words."""
    line: list[Span] = []
    used, width = 0, screen.width
    for text, style in words:
        length = cells(screen.printable(text))
        gap = " " if line else INDENT
        if line and used + len(gap) + length > width:
            yield line
            line, used, gap = [], 0, CONTINUATION
        line.append((gap + text, style))
        used += len(gap) + length
    yield line
