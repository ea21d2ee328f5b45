"""An explanation, for people: the progress of the search, then the conflict or the ray."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from time import perf_counter

from ...explanation.findings import Explanation, Progress, columns_by_kind
from ...formats.writing.texts import numeral
from ...log.page import Line, Span
from ...log.quantities import counted, duration
from ...model import Model
from ...solution import Status
from ..screen import Screen, cells

# One step may report thousands of times. Its news is shown no more often than this.
PROGRESS_SECONDS = 1.0
INDENT = "  "
CONTINUATION = "     "
_RELATIONS = {"lower": ">=", "upper": "<="}
DISCRETE_CAUSE = "the relaxation is feasible, so the discrete parts below cause the conflict"


class ProgressLog:
    def __init__(self, screen: Screen) -> None:
        self._screen = screen
        self._steps: set[str] = set()
        self._shown = -math.inf

    def hear(self, progress: Progress) -> None:
        is_news = progress.step not in self._steps or progress.needed == progress.members
        if is_news or perf_counter() - self._shown >= PROGRESS_SECONDS:
            self._steps.add(progress.step)
            self._shown = perf_counter()
            text = f"{counted(progress.members, 'member')}, {progress.needed:,} shown to be needed"
            self._screen.show(self._screen.field("Search", f"{text} ({progress.step})"))


def reasons(screen: Screen, model: Model, found: Explanation) -> Iterator[Line]:
    status = found.status
    if status is Status.OPTIMAL:
        yield from screen.field("Status", "feasible, with an optimum", "bold green")
    else:
        yield from screen.field(
            "Status", status, "bold red" if status.is_verdict else "bold yellow"
        )
    yield from screen.field("Work", duration(found.seconds))
    if found.members:
        yield from _conflict(screen, model, found)
        if found.system and found.is_discrete:
            yield from _discrete_parts(screen, found.system)
    elif found.ray:
        yield from _ray(screen, model, found.ray)
    else:
        yield from screen.field("Reason", found.message or "there is no conflict to explain")


def _conflict(screen: Screen, model: Model, found: Explanation) -> Iterator[Line]:
    rows = [member for member in found.members if member.kind == "row"]
    columns = [member for member in found.members if member.kind == "column"]
    counts = (len(rows), "row bound"), (len(columns), "column bound")
    size = " and ".join(counted(count, noun) for count, noun in counts if count)
    yield from screen.field("Reason", DISCRETE_CAUSE if found.is_discrete else "")
    yield from screen.field("Conflict", size, "bold")
    if found.irreducible:
        yield from screen.field("", "irreducible: without any one of them, the rest can be met")
    else:
        yield from screen.field("", f"not yet irreducible; {found.message}", "yellow")

    if rows:
        yield from ([], [("Rows", "bold")])
    equations = {model.row_names[i] for i in (model.row_lower == model.row_upper).nonzero()[0]}
    whole = equations & {name for name, count in Counter(r.name for r in rows).items() if count > 1}
    for row in rows:
        if row.name in whole and row.side == "upper":
            continue
        relation, is_half = "=", False
        if row.name not in whole:
            relation, is_half = _RELATIONS[row.side], row.name in equations
        words = [(f"{row.name}:", "cyan"), *((term, "") for term in _terms(row.terms or {}))]
        words.append((f"{relation} {numeral(row.value)}", "bold"))
        yield from _wrapped(screen, words + [("(half of =)", "dim")] * is_half)
    if columns:
        yield from ([], [("Column bounds", "bold")])
    for column in columns:
        limit = f"{_RELATIONS[column.side]} {numeral(column.value)}"
        yield from _wrapped(screen, [(column.name, "cyan"), (limit, "bold")])


def _discrete_parts(screen: Screen, system: Model) -> Iterator[Line]:
    rows, columns = system.row_names, system.column_names
    labels = {"semicontinuous": "0 or within its bounds"}
    lists = [(labels.get(kind, kind), names) for kind, names in columns_by_kind(system).items()]
    lists += [(f"SOS{each.kind}", [columns[j] for j in each.columns]) for each in system.sos]
    yield from ([], [("Discrete parts", "bold")])
    for label, names in lists:
        if names:
            yield from _wrapped(screen, [(f"{label}:", ""), *((name, "cyan") for name in names)])
    for each in system.indicators:
        condition = f"must hold only if {columns[each.column]} = {each.value}"
        yield from _wrapped(screen, [(rows[each.row], "cyan"), (condition, "")])


def _ray(screen: Screen, model: Model, ray: dict[str, float]) -> Iterator[Line]:
    trend = "rises" if model.maximize else "falls"
    moving = counted(len(ray), "column")
    yield from screen.field("Ray", f"the objective {trend} without limit along a ray in {moving}")
    yield from ([], [("Missing bounds", "bold")])
    for name, rate in ray.items():
        side, verb = ("upper", "rises") if rate > 0 else ("lower", "falls")
        text = f"has no {side} bound, and {verb} at the rate {abs(rate):.7g}"
        yield from _wrapped(screen, [(name, "cyan"), (text, "")])


def _terms(terms: dict[str, float]) -> Iterator[str]:
    if not terms:
        yield "0"
    for position, (name, value) in enumerate(terms.items()):
        sign = ("- " if value < 0 else "+ ") if position else "-" * (value < 0)
        yield sign + (name if abs(value) == 1 else f"{numeral(abs(value))} {name}")


def _wrapped(screen: Screen, words: Iterable[Span]) -> Iterator[Line]:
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
