"""The outcome of a solve, for people: a few lines, then the solution or the head of it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from ...arrays import Indices, where
from ...log.iterations import Log
from ...log.outcome import verdict
from ...log.page import Line, Page
from ...log.quantities import counted, duration
from ...model import Model
from ...solution import Basis, Certificate, CrossedBounds, Exact, Farkas, Ray, Solution, Status
from .table import table

BY_SEARCH = (
    "the search ruled out every choice, which leaves no certificate. To see what conflicts, run"
    " pathfollow explain"
)


def summary(page: Page, model: Model, solution: Solution, is_whole: bool = False) -> Iterator[Line]:
    """The whole of it has every row and column, with the model's own numbers and the slacks."""
    yield from verdict(page, solution)
    if solution.certificate:
        yield from _proof(page, model, solution, solution.certificate, is_whole)
        return
    if solution.status is Status.INFEASIBLE:
        yield from page.field("Proof", BY_SEARCH)
    activities = solution.activities
    columns = {"Value": solution.x, "Reduced cost": solution.reduced_costs}
    rows = {"Activity": activities, "Dual": solution.duals}
    if is_whole and activities is not None:
        slacks = np.minimum(activities - model.row_lower, model.row_upper - activities)
        columns |= {"Cost": model.c, "Lower": model.lower, "Upper": model.upper}
        rows |= {"Slack": slacks, "Lower": model.row_lower, "Upper": model.row_upper}
    basis, exact = solution.basis, solution.exact or Exact()
    statuses = (basis.columns, basis.rows) if basis else (None, None)
    among: Sequence[Indices | None] = None, None
    if (ranges := solution.ranges) and basis:
        yield from page.field("Ranging", _about_ranges(model, solution, basis))
        columns |= {"Cost from": ranges.costs[:, 0], "Cost to": ranges.costs[:, 1]}
        rows |= {"Bound from": ranges.rows[:, 0], "Bound to": ranges.rows[:, 1]}
        among = (
            among if is_whole else [where(~np.isnan(part[:, 0])) for part in vars(ranges).values()]
        )
    fractions = {"Value": exact.x, "Dual": exact.duals}
    show = partial(table, page, fractions=fractions, is_whole=is_whole)
    yield from show("Column", model.column_names, columns, among[0], statuses[0])
    yield from show("Row", model.row_names, rows, among[1], statuses[1])


def report(model: Model, solution: Solution) -> str:
    parts: list[str] = []
    page = Page(parts.append)
    Log(page).begin(model)
    page.show(summary(page, model, solution, is_whole=True))
    return "".join(parts)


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


def outcome(page: Page, result: Any) -> Iterator[Line]:
    """What the results of `lcp` and `l1` share."""
    failure = "red" if result.status is Status.INFEASIBLE else "yellow"
    colour = failure if result.message else "green"
    yield from page.field("Status", result.status, f"bold {colour}")
    yield from page.field("Reason", result.message)
    effort = f"{counted(result.iterations, 'iteration')} in {duration(result.seconds)}"
    yield from page.field("Work", effort)


def _proof(
    page: Page, model: Model, solution: Solution, certificate: Certificate, is_whole: bool
) -> Iterator[Line]:
    proof, show = solution.exact or Exact(), partial(table, page, is_whole=is_whole)
    match certificate:
        case Farkas(y):
            yield from page.field("Proof", "these multiples of the rows add up to a contradiction")
            rows, exact = {"Multiplier": y}, {"Multiplier": proof.certificate}
            yield from show("Row", model.row_names, rows, np.flatnonzero(y), None, exact)
        case Ray(d):
            yield from page.field("Proof", "the objective improves without limit along this ray")
            ray = {"Direction": d, "From": solution.x}
            names, exact = model.column_names, {"Direction": proof.certificate, "From": proof.x}
            yield from show("Column", names, ray, np.flatnonzero(d), None, exact)
        case CrossedBounds(rows, columns):
            yield from page.field("Proof", "no value lies within these bounds")
            bounds = {"Lower": model.lower, "Upper": model.upper}
            yield from show("Column", model.column_names, bounds, columns)
            bounds = {"Lower": model.row_lower, "Upper": model.row_upper}
            yield from show("Row", model.row_names, bounds, rows)
