"""The outcome of a solve, for people: a few lines, then the head of the solution."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ...arrays import Vector, Words
from ...log.outcome import verdict
from ...log.page import Line, Span
from ...log.quantities import counted, duration
from ...model import Model
from ...solution import Basis, Certificate, CrossedBounds, Exact, Farkas, Ray, Solution, Status
from ..screen import Screen, cells

if TYPE_CHECKING:
    from fractions import Fraction

    from numpy.typing import ArrayLike

# A table of up to this many entries is shown whole; of a longer one, only the largest few.
WHOLE_TABLE = 20
LARGEST_FEW = 8
# An interior point has no exact zeros. Other entries smaller than this are shown faint and short.
FAINT = 1e-7
NUMBER_WIDTH, NARROW_NUMBER_WIDTH, STATUS_WIDTH = 16, 14, 8
MIN_NAME_WIDTH = 10
BY_SEARCH = (
    "the search ruled out every choice, which leaves no certificate. To see what conflicts, run"
    " pathfollow explain"
)


def summary(screen: Screen, model: Model, solution: Solution) -> Iterator[Line]:
    yield from verdict(screen, solution)
    if solution.certificate:
        yield from _proof(screen, model, solution, solution.certificate)
        return
    if solution.status is Status.INFEASIBLE:
        yield from screen.field("Proof", BY_SEARCH)
    columns = {"Value": solution.x, "Reduced cost": solution.reduced_costs}
    rows, basis = {"Activity": solution.activities, "Dual": solution.duals}, solution.basis
    statuses = (basis.columns, basis.rows) if basis else (None, None)
    if (ranges := solution.ranges) and basis:
        yield from screen.field("Ranges", _about_ranges(model, solution, basis))
        columns |= {"Cost from": ranges.costs[:, 0], "Cost to": ranges.costs[:, 1]}
        rows |= {"Bound from": ranges.rows[:, 0], "Bound to": ranges.rows[:, 1]}
    exact = solution.exact or Exact()
    fractions = {"Value": exact.x, "Dual": exact.duals}
    yield from table(screen, "Column", model.column_names, columns, None, statuses[0], fractions)
    yield from table(screen, "Row", model.row_names, rows, None, statuses[1], fractions)


def _about_ranges(model: Model, solution: Solution, basis: Basis) -> str:
    assert solution.x is not None
    assert solution.activities is not None
    assert solution.reduced_costs is not None
    assert solution.duals is not None
    basic = np.append(basis.columns, basis.rows) == "basic"
    values = np.append(solution.x, solution.activities)
    prices = np.append(solution.reduced_costs, solution.duals)
    lower, upper = np.append(model.lower, model.row_lower), np.append(model.upper, model.row_upper)
    text = "the basis stays optimal while any one cost or bound is within its range."
    if (basic & ((values == lower) | (values == upper))).any():
        text += " The vertex is degenerate: another basis may give it other duals and ranges."
    if (~basic & (prices == 0) & (lower < upper)).any():
        text += " The duals are degenerate: other points may be optimal too."
    return text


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
    proof = solution.exact or Exact()
    match certificate:
        case Farkas(y):
            yield from screen.field(
                "Proof", "these multiples of the rows add up to a contradiction"
            )
            rows, exact = {"Multiplier": y}, {"Multiplier": proof.certificate}
            yield from table(screen, "Row", model.row_names, rows, np.flatnonzero(y), None, exact)
        case Ray(d):
            yield from screen.field("Proof", "the objective improves without limit along this ray")
            ray = {"Direction": d, "From": solution.x}
            names, exact = model.column_names, {"Direction": proof.certificate, "From": proof.x}
            yield from table(screen, "Column", names, ray, np.flatnonzero(d), None, exact)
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
    fractions: Mapping[str, Sequence[Fraction] | None] | None = None,
) -> Iterator[Line]:
    """Lists the positions `among` (by default all), ranked by the first vector if too many.

    A vector's `fractions`, under the same heading, stand in for its entries where they are short.
    """
    present = {heading: vector for heading, vector in vectors.items() if vector is not None}
    positions = np.arange(len(names)) if among is None else np.asarray(among)
    if not (present and len(positions)):
        return
    shown = positions
    if len(positions) > WHOLE_TABLE:
        size = np.abs(next(iter(present.values()))[positions])
        shown = positions[np.sort(np.argpartition(-size, LARGEST_FEW)[:LARGEST_FEW])]

    headings = "" if statuses is None else "Status".rjust(STATUS_WIDTH)
    cell = NUMBER_WIDTH if len(present) <= 2 else NARROW_NUMBER_WIDTH
    headings += "".join(heading.rjust(cell) for heading in present)
    room = max(screen.width - len(headings), MIN_NAME_WIDTH)
    labels = [_shortened(screen, screen.printable(names[i]), room) for i in shown.tolist()]
    width = max(MIN_NAME_WIDTH, *map(cells, labels))

    yield []
    yield [(kind.ljust(width) + headings, "bold")]
    yield screen.rule(width + len(headings))
    for i, label in zip(shown.tolist(), labels, strict=True):
        numbers = [
            _number(
                vector[i], exact[i] if (exact := (fractions or {}).get(heading)) else None, cell
            )
            for heading, vector in present.items()
        ]
        status = [] if statuses is None else [(statuses[i].rjust(STATUS_WIDTH), "")]
        yield [(label + " " * (width - cells(label)), "cyan"), *status, *numbers]
    if len(shown) < len(positions):
        yield [
            (f"The {len(shown)} largest of {len(positions):,}. For all, use --json or -o.", "dim")
        ]


def _number(value: float, exact: Fraction | None, width: int) -> Span:
    is_short = exact is not None and max(abs(exact.numerator), exact.denominator) < 10**width
    if is_short and len(str(exact)) < width:
        return str(exact).rjust(width), ""
    digits, style = (2, "dim") if 0 < abs(value) < FAINT else (7, "")
    return f"{value:z{width}.{digits}g}", style


def _shortened(screen: Screen, name: str, room: int) -> str:
    """Drops the middle of a long name, as its end usually holds the index."""
    if cells(name) <= room:
        return name
    gap = screen.symbol("…", "...")
    kept = (room - len(gap)) // 2
    while cells(short := name[:kept] + gap + name[-kept:]) > room:
        kept -= 1
    return short
