"""An explanation, for people: the conflict or the ray, in about a screen."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

from ...explanation.findings import Bound, Explanation, columns_by_kind
from ...formats.writing.texts import numeral
from ...log.outcome import status_field
from ...log.page import Line
from ...log.quantities import counted, duration
from ...model import Model
from ...solution import Status
from ..screen import Screen
from .changes import RELATIONS, by_family, stated, wrapped

# A conflict of up to this many members is shown whole, with this many terms of each row. Of other
# lists, this many names are shown.
WHOLE_CONFLICT, MOST_TERMS, MOST_NAMES = 24, 12, 24
FOR_ALL = "For all, use -o or --json."
DISCRETE_CAUSE = "the relaxation is feasible, so the discrete parts below cause the conflict"


def reasons(screen: Screen, model: Model, found: Explanation) -> Iterator[Line]:
    status = found.status
    if status is Status.OPTIMAL:
        yield from screen.field("Status", "feasible, with an optimum", "bold green")
    else:
        yield from status_field(screen, status)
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
    yield from _remedies(screen, model, found)
    if len(found.members) <= WHOLE_CONFLICT:
        yield from _members(screen, model, rows, columns)
    else:
        yield from ([], [(f"Members, by family of names. {FOR_ALL}", "bold")])
        yield from by_family([member.name for member in found.members])


def _remedies(screen: Screen, model: Model, found: Explanation) -> Iterator[Line]:
    whole = "the model" if model.is_continuous else "the relaxation"
    headings = {
        True: f"Any one of these changes makes {whole} feasible",
        False: "Each of these ends just this conflict. To end them all, run pathfollow repair.",
        None: "Each of these ends this conflict. The run ended before it could look for others.",
    }
    for is_enough, heading in headings.items():
        if chosen := [each for each in found.remedies if each.is_enough is is_enough]:
            yield from ([], [(heading, "bold")])
        for remedy in chosen:
            yield from wrapped(screen, stated(remedy, digits=3))


def _members(
    screen: Screen, model: Model, rows: list[Bound], columns: list[Bound]
) -> Iterator[Line]:
    if rows:
        yield from ([], [("Rows", "bold")])
    equations = {model.row_names[i] for i in (model.row_lower == model.row_upper).nonzero()[0]}
    whole = equations & {name for name, count in Counter(r.name for r in rows).items() if count > 1}
    for row in rows:
        if row.name in whole and row.side == "upper":
            continue
        relation, is_half = "=", False
        if row.name not in whole:
            relation, is_half = RELATIONS[row.side], row.name in equations
        words = [(f"{row.name}:", "cyan"), *((term, "") for term in _terms(row.terms or {}))]
        words.append((f"{relation} {numeral(row.value)}", "bold"))
        yield from wrapped(screen, words + [("(half of =)", "dim")] * is_half)
    if columns:
        yield from ([], [("Column bounds", "bold")])
    for column in columns:
        limit = f"{RELATIONS[column.side]} {numeral(column.value)}"
        yield from wrapped(screen, [(column.name, "cyan"), (limit, "bold")])


def _discrete_parts(screen: Screen, system: Model) -> Iterator[Line]:
    rows, columns = system.row_names, system.column_names
    labels = {"semicontinuous": "0 or within its bounds"}
    lists = [(labels.get(kind, kind), names) for kind, names in columns_by_kind(system).items()]
    lists += [(f"SOS{each.kind}", [columns[j] for j in each.columns]) for each in system.sos]
    yield from ([], [("Discrete parts", "bold")])
    for label, names in lists[:MOST_NAMES]:
        if names:
            yield from wrapped(
                screen, [(f"{label}:", ""), *((name, "cyan") for name in _few(names))]
            )
    for each in system.indicators[:MOST_NAMES]:
        condition = f"must hold only if {columns[each.column]} = {each.value}"
        yield from wrapped(screen, [(rows[each.row], "cyan"), (condition, "")])
    if max(len(lists), len(system.indicators)) > MOST_NAMES:
        yield from wrapped(screen, [(f"and more. {FOR_ALL}", "dim")])


def _few(names: Sequence[str]) -> list[str]:
    more = len(names) - MOST_NAMES
    return [*names[:MOST_NAMES], *[f"and {more:,} more"] * (more > 0)]


def _ray(screen: Screen, model: Model, ray: dict[str, float]) -> Iterator[Line]:
    trend = "rises" if model.maximize else "falls"
    moving = counted(len(ray), "column")
    yield from screen.field("Ray", f"the objective {trend} without limit along a ray in {moving}")
    yield from ([], [("Missing bounds", "bold")])
    for name, rate in islice(ray.items(), MOST_NAMES):
        side, verb = ("upper", "rises") if rate > 0 else ("lower", "falls")
        text = f"has no {side} bound, and {verb} at the rate {abs(rate):.7g}"
        yield from wrapped(screen, [(name, "cyan"), (text, "")])
    if rest := list(ray)[MOST_NAMES:]:
        yield from ([], [(f"And {len(rest):,} more. For all, use --json.", "bold")])
        yield from by_family(rest)


def _terms(terms: dict[str, float]) -> Iterator[str]:
    if not terms:
        yield "0"
    for position, (name, value) in enumerate(islice(terms.items(), MOST_TERMS)):
        sign = ("- " if value < 0 else "+ ") if position else "-" * (value < 0)
        yield sign + (name if abs(value) == 1 else f"{numeral(abs(value))} {name}")
    if len(terms) > MOST_TERMS:
        yield f"+ ({counted(len(terms) - MOST_TERMS, 'more term')})"
