"""The outcome of a solve, for people: a few lines, then the head of the solution."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ...arrays import Vector, Words
from ...model import Model
from ...solution import Certificate, CrossedBounds, Farkas, Ray, Solution, Status
from ..screen import Line, Screen, Span, cells
from .quantities import counted, duration

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

# A table of up to this many entries is shown whole; of a longer one, only the largest few.
WHOLE_TABLE = 20
LARGEST_FEW = 8
# An interior point has no exact zeros. Other entries smaller than this are shown faint and short.
FAINT = 1e-7
NUMBER_WIDTH, STATUS_WIDTH = 16, 8
MIN_NAME_WIDTH = 10


def summary(screen: Screen, model: Model, solution: Solution) -> Iterator[Line]:
    status = solution.status
    colour = "green" if status is Status.OPTIMAL else "red" if status.is_verdict else "yellow"
    yield from screen.field("Status", status, f"bold {colour}")
    yield from screen.field("Note" if status.is_verdict else "Reason", solution.message)
    if solution.objective is not None:
        caveat = "" if status.is_verdict else " at the best point so far, not known to be optimal"
        yield from screen.field("Objective", f"{solution.objective:z.10g}{caveat}", "bold")
    if residuals := solution.residuals:
        parts = (f"{name} {value:.1e}" for name, value in vars(residuals).items())
        yield from screen.field("Residuals", ", ".join(parts))
    yield from screen.field("Work", _effort(solution))
    if solution.certificate:
        yield from _proof(screen, model, solution, solution.certificate)
        return
    columns = {"Value": solution.x, "Reduced cost": solution.reduced_costs}
    rows, basis = {"Activity": solution.activities, "Dual": solution.duals}, solution.basis
    statuses = (basis.columns, basis.rows) if basis else (None, None)
    yield from table(screen, "Column", model.column_names, columns, statuses=statuses[0])
    yield from table(screen, "Row", model.row_names, rows, statuses=statuses[1])


def _effort(solution: Solution) -> str:
    counts = {"iteration": solution.iterations, "pivot": solution.pivots}
    work = " and ".join(counted(count, noun) for noun, count in counts.items() if count)
    return f"{work or '0 iterations'} in {duration(solution.seconds)}"


def outcome(screen: Screen, result: Any) -> Iterator[Line]:
    """What the results of `lcp` and `l1` share."""
    failure = "red" if result.status is Status.INFEASIBLE else "yellow"
    colour = failure if result.message else "green"
    yield from screen.field("Status", result.status, f"bold {colour}")
    yield from screen.field("Reason", result.message)
    effort = f"{counted(result.iterations, 'iteration')} in {duration(result.seconds)}"
    yield from screen.field("Work", effort)


def _proof(
    screen: Screen, model: Model, solution: Solution, certificate: Certificate
) -> Iterator[Line]:
    match certificate:
        case Farkas(y):
            yield from screen.field(
                "Proof", "these multiples of the rows add up to a contradiction"
            )
            yield from table(screen, "Row", model.row_names, {"Multiplier": y}, np.flatnonzero(y))
        case Ray(d):
            yield from screen.field("Proof", "the objective improves without limit along this ray")
            ray = {"Direction": d, "From": solution.x}
            yield from table(screen, "Column", model.column_names, ray, np.flatnonzero(d))
        case CrossedBounds(rows, columns):
            yield from screen.field("Proof", "no value lies within these bounds")
            bounds = {"Lower": model.lower, "Upper": model.upper}
            yield from table(screen, "Column", model.column_names, bounds, columns)
            bounds = {"Lower": model.row_lower, "Upper": model.row_upper}
            yield from table(screen, "Row", model.row_names, bounds, rows)


def table(
    screen: Screen,
    kind: str,
    names: Sequence[str],
    vectors: Mapping[str, Vector | None],
    among: ArrayLike | None = None,
    statuses: Words | None = None,
) -> Iterator[Line]:
    """Lists the positions `among` (by default all), ranked by the first vector if too many."""
    present = {heading: vector for heading, vector in vectors.items() if vector is not None}
    positions = np.arange(len(names)) if among is None else np.asarray(among)
    if not (present and len(positions)):
        return
    shown = positions
    if len(positions) > WHOLE_TABLE:
        size = np.abs(next(iter(present.values()))[positions])
        shown = positions[np.sort(np.argpartition(-size, LARGEST_FEW)[:LARGEST_FEW])]

    headings = "" if statuses is None else "Status".rjust(STATUS_WIDTH)
    headings += "".join(heading.rjust(NUMBER_WIDTH) for heading in present)
    room = max(screen.width - len(headings), MIN_NAME_WIDTH)
    labels = [_shortened(screen, screen.printable(names[i]), room) for i in shown.tolist()]
    width = max(MIN_NAME_WIDTH, *map(cells, labels))

    yield []
    yield [(kind.ljust(width) + headings, "bold")]
    yield screen.rule(width + len(headings))
    for i, label in zip(shown, labels, strict=True):
        numbers = [_number(vector[i]) for vector in present.values()]
        status = [] if statuses is None else [(statuses[i].rjust(STATUS_WIDTH), "")]
        yield [(label + " " * (width - cells(label)), "cyan"), *status, *numbers]
    if len(shown) < len(positions):
        yield [
            (f"The {len(shown)} largest of {len(positions):,}. For all, use --json or -o.", "dim")
        ]


def _number(value: float) -> Span:
    digits, style = (2, "dim") if 0 < abs(value) < FAINT else (7, "")
    return f"{value:z{NUMBER_WIDTH}.{digits}g}", style


def _shortened(screen: Screen, name: str, room: int) -> str:
    """Drops the middle of a long name, as its end usually holds the index."""
    if cells(name) <= room:
        return name
    gap = screen.symbol("…", "...")
    kept = (room - len(gap)) // 2
    while cells(short := name[:kept] + gap + name[-kept:]) > room:
        kept -= 1
    return short
