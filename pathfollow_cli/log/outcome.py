"""How a solve ended, in a few fields."""

from __future__ import annotations

from collections.abc import Iterator

from ..solution import Exact, Solution, Status
from .page import Line, Page
from .quantities import counted, duration, listed, percentage

# An objective of up to this many characters is shown as a fraction.
SHORT_FRACTION = 38
OF_FIXED_LP = "of the LP that is left when the integer columns and other choices are fixed"


def status_field(page: Page, status: Status) -> Iterator[Line]:
    colour = "green" if status is Status.OPTIMAL else "red" if status.is_verdict else "yellow"
    return page.field("Status", status, f"bold {colour}")


def verdict(page: Page, solution: Solution) -> Iterator[Line]:
    status = solution.status
    yield from status_field(page, status)
    yield from page.field("Note" if status.is_verdict else "Reason", solution.message)
    yield from _point(page, solution) if solution.nodes is None else _search(page, solution)
    counts = {"node": solution.nodes, "iteration": solution.iterations, "pivot": solution.pivots}
    work = listed([counted(count, noun) for noun, count in counts.items() if count])
    work = work or ("0 iterations" if solution.nodes is None else "0 nodes")
    yield from page.field("Work", f"{work} in {duration(solution.seconds)}")


def _point(page: Page, solution: Solution) -> Iterator[Line]:
    if solution.objective is not None:
        status = solution.status
        caveat = "" if status.is_verdict else " at the best point so far, not known to be optimal"
        yield from page.field("Objective", f"{solution.objective:z.10g}{caveat}", "bold")
    if solution.exact:
        yield from page.field("Exact", _proved(solution.exact))
    elif residuals := solution.residuals:
        parts = (f"{name} {value:.1e}" for name, value in vars(residuals).items())
        yield from page.field("Residuals", ", ".join(parts))


def _search(page: Page, solution: Solution) -> Iterator[Line]:
    status = solution.status
    if solution.objective is not None:
        caveat = "" if status.is_verdict else " at the best solution found, not known to be optimal"
        yield from page.field("Objective", f"{solution.objective:z.10g}{caveat}", "bold")
    elif not status.is_verdict:
        yield from page.field("Objective", "no solution was found")
    if solution.bound is not None:
        gap = "" if solution.gap is None else f", a gap of {percentage(solution.gap)}"
        yield from page.field("Bound", f"{solution.bound:z.10g}{gap}")
    if solution.duals is not None:
        parts = {"basis": solution.basis, "ranges": solution.ranges}
        names = listed(["duals", "reduced costs", *(name for name in parts if parts[name])])
        yield from page.field("Duals", f"the {names} are those {OF_FIXED_LP}")
    if solution.exact:
        scope = " for that LP" if solution.duals is not None else ""
        yield from page.field("Exact", _proved(solution.exact) + scope)


def _proved(exact: Exact) -> str:
    from ..linalg.rational.numbers import spelled

    if exact.objective is None:
        return "proved in rational arithmetic"
    text = spelled(exact.objective)
    if len(text) > SHORT_FRACTION:
        digits = " over ".join(f"{len(part.lstrip('-')):,}" for part in text.split("/"))
        text = f"a number of {digits} digits"
    return f"{text}, proved in rational arithmetic"
