"""How a solve ended, in a few fields."""

from __future__ import annotations

from collections.abc import Iterator

from ..solution import Exact, Solution, Status
from .page import Line, Page
from .quantities import counted, duration

# An objective of up to this many characters is shown as a fraction.
SHORT_FRACTION = 38


def verdict(page: Page, solution: Solution) -> Iterator[Line]:
    status = solution.status
    colour = "green" if status is Status.OPTIMAL else "red" if status.is_verdict else "yellow"
    yield from page.field("Status", status, f"bold {colour}")
    yield from page.field("Note" if status.is_verdict else "Reason", solution.message)
    if solution.objective is not None:
        caveat = "" if status.is_verdict else " at the best point so far, not known to be optimal"
        yield from page.field("Objective", f"{solution.objective:z.10g}{caveat}", "bold")
    if solution.exact:
        yield from page.field("Exact", _proved(solution.exact))
    elif residuals := solution.residuals:
        parts = (f"{name} {value:.1e}" for name, value in vars(residuals).items())
        yield from page.field("Residuals", ", ".join(parts))
    counts = {"iteration": solution.iterations, "pivot": solution.pivots}
    work = " and ".join(counted(count, noun) for noun, count in counts.items() if count)
    yield from page.field("Work", f"{work or '0 iterations'} in {duration(solution.seconds)}")


def _proved(exact: Exact) -> str:
    from ..linalg.rational.numbers import spelled

    if exact.objective is None:
        return "proved in rational arithmetic"
    text = spelled(exact.objective)
    if len(text) > SHORT_FRACTION:
        digits = " over ".join(f"{len(part.lstrip('-')):,}" for part in text.split("/"))
        text = f"a number of {digits} digits"
    return f"{text}, proved in rational arithmetic"
