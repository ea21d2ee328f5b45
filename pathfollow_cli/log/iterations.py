"""The header and the iteration log, shown as the solver's events arrive."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from time import perf_counter
from typing import TYPE_CHECKING, NamedTuple

from .. import __version__
from ..events import (
    Event,
    Iteration,
    Pivoted,
    Pivoting,
    Progress,
    Reformulated,
    Rerouted,
    Restarted,
    StepChecked,
    SystemChosen,
    Working,
)
from . import search
from .pace import Pace
from .page import Line, Page
from .quantities import counted, duration, sizes

if TYPE_CHECKING:
    from ..model import Model
    from ..solution import TheoryCheck

NO_METIS = "METIS might order this better: run pip install '.[metis]' in a clone"
# Work that has no rows of its own is reported once the log has been silent for this many seconds.
SILENCE = 2.0


class _Column(NamedTuple):
    field: str
    """Of `Iteration`."""
    heading: str
    ascii_heading: str
    width: int
    """With the space before it. The widest table takes 80 columns."""
    format: str
    style: str


_POINT = (
    _Column("iteration", "iter", "iter", 4, "d", "dim"),
    _Column("primal_objective", "primal obj", "primal obj", 14, ".6e", ""),
    _Column("dual_objective", "dual obj", "dual obj", 14, ".6e", ""),
    _Column("rho", "‖ρ‖₁", "|rho|", 8, ".1e", "cyan"),
    _Column("sigma", "‖σ‖₁", "|sigma|", 8, ".1e", "cyan"),
    _Column("gamma", "γ", "gamma", 8, ".1e", "cyan"),
    _Column("mu", "μ", "mu", 8, ".1e", "magenta"),
)
_TIME_WIDTH = 4
_ONE_STEP = (*_POINT, _Column("theta", "θ", "theta", 6, ".3f", "magenta"))
_TWO_STEPS = (
    *_POINT,
    _Column("theta", "θp", "th_p", 6, ".3f", "magenta"),
    _Column("theta_dual", "θd", "th_d", 6, ".3f", "magenta"),
)


class Log:
    def __init__(self, page: Page) -> None:
        self._page = page
        self._columns: tuple[_Column, ...] = ()
        """Those of the barrier's table, while that is in progress."""
        self._is_searching = False
        """Whether the table in progress is that of a search."""
        self._pace = Pace(share=0.2, shortest=1, longest=10)
        self._mark: Line = []
        """What the theory check says of the next row."""
        self._heard_at = self._began_at = perf_counter()

    def begin(self, model: Model, read_seconds: float | None = None) -> None:
        sense = "maximise" if model.maximize else "minimise"
        about = f"{model.name or 'unnamed'} ({sense})"
        size = sizes(*model.A.shape, model.A.nnz)
        size += "" if model.Q is None else f", and {model.Q.nnz:,} in Q"
        self._header("Model", about, size, read_seconds)
        self._page.show(self._page.field("Discrete", _discrete_parts(model)))
        ranges = _ranges(model)
        for k in range(0, len(ranges), 2):
            self._page.show(self._page.field("" if k else "Ranges", ", ".join(ranges[k : k + 2])))

    def begin_problem(self, problem: str, size: str, read_seconds: float) -> None:
        self._header("Problem", problem, size, read_seconds)

    def _header(self, label: str, about: str, size: str, read_seconds: float | None) -> None:
        about += "" if read_seconds is None else f", read in {duration(read_seconds)}"
        self._page.show(
            [
                [("pathfollow", "bold"), (f" {__version__}", "dim")],
                *self._page.field(label, about),
                *self._page.field("Size", size),
            ]
        )

    def hear(self, event: Event) -> None:
        if isinstance(event, Pivoting | Working) and perf_counter() < self._heard_at + SILENCE:
            return
        self._heard_at = perf_counter()
        if isinstance(event, StepChecked):
            self._mark = [("  ok", "green") if event.passed else ("  FAIL", "bold red")]
            return
        if isinstance(event, Iteration):
            self._page.show(self._row(event))
            return
        if isinstance(event, Progress):
            if self._pace.admits(event):
                self._show_progress(event)
            return
        if (self._columns or self._is_searching) and not isinstance(event, Working):
            self._end_table()
        for label, text in _describe(event):
            self._page.show(self._page.field(label, text))

    def end(self) -> None:
        if final := self._pace.final():
            self._show_progress(final)
        self._end_table()

    def _end_table(self) -> None:
        self._page.show([[]])
        self._columns, self._is_searching = (), False

    def _show_progress(self, report: Progress) -> None:
        if not self._is_searching:
            self._columns, self._is_searching = (), True
            self._page.show([[], *search.headings(self._page)])
        self._page.show([search.row(report)])

    def show_theory(self, checks: Sequence[TheoryCheck]) -> None:
        layout = "{:<14}{:>8}{:>8}{:>9}{:>11}{:>11}".format
        heading = layout("Theory", "checked", "failed", "at iter", "observed", "limit")
        self._page.show([[(heading, "bold")], self._page.rule(len(heading))])
        for check in checks:
            counts = check.count, check.failures, check.iteration
            text = layout(check.name, *counts, f"{check.observed:.2e}", f"{check.limit:.2e}")
            self._page.show([[(text, "bold red" if check.failures else "")]])
        self.end()

    def _row(self, row: Iteration) -> Iterator[Line]:
        columns = _ONE_STEP if row.theta_dual is None else _TWO_STEPS
        if len(columns) > len(self._columns):
            self._columns, self._is_searching = columns, False
            symbol = self._page.symbol
            yield []
            headings = "".join(symbol(c.heading, c.ascii_heading).rjust(c.width) for c in columns)
            yield [(headings + "sec".rjust(_TIME_WIDTH), "bold")]
            yield self._page.rule(len(headings) + _TIME_WIDTH)
        cells = [
            (_cell(column, getattr(row, column.field)), column.style) for column in self._columns
        ]
        mark, self._mark = self._mark, []
        yield [*cells, (_elapsed(self._heard_at - self._began_at), "dim"), *mark]


def _ranges(model: Model) -> list[str]:
    from ..analysis.magnitudes import magnitudes_of

    nouns = {"objective": "costs", "rhs": "row limits", "quadratic": "Q"}
    spans = {nouns.get(part, part): span for part, span in magnitudes_of(model).items() if span}
    return [f"{noun} {span.smallest:.0e} to {span.largest:.0e}" for noun, span in spans.items()]


def _elapsed(seconds: float) -> str:
    return f" {seconds:.{int(seconds < 9.9)}f}".rjust(_TIME_WIDTH)


def _discrete_parts(model: Model) -> str:
    if model.is_continuous:
        return ""
    binary = int(model.is_binary.sum())
    counts = {
        "binary column": binary,
        "integer column": 0 if model.integer is None else int(model.integer.sum()) - binary,
        "semi-continuous column": 0 if (semi := model.semicontinuous) is None else int(semi.sum()),
        "set": len(model.sos),
        "indicator row": len(model.indicators),
    }
    return ", ".join(counted(count, noun) for noun, count in counts.items() if count)


def _describe(event: Event) -> Iterator[tuple[str, str]]:
    match event:
        case Reformulated():
            yield "Solving", f"{sizes(event.rows, event.columns, event.nonzeros)} ({event.how})"
        case SystemChosen():
            threads = counted(event.threads, "thread")
            yield (
                "System",
                f"{event.system}, order {event.dimension:,}, {event.solver}, {threads}",
            )
            nonzeros = counted(event.factor_nonzeros, "nonzero")
            yield "Factor", f"{nonzeros}, {event.flops:.1e} flops ({event.ordering})"
            if event.missed_metis:
                yield "Note", NO_METIS
            if event.missed_gpu:
                yield "Note", event.missed_gpu
        case Restarted():
            yield "Restart", event.reason
        case Rerouted():
            yield "Route", event.reason
        case Working():
            share = "" if event.done is None else f", {event.done:.0%} done"
            yield "Working", event.phase + share
        case Pivoting():
            parts = [event.stage, counted(event.pivots, "pivot")]
            if event.pushes_left is not None:
                parts.append(f"{event.pushes_left:,} to go")
            if event.objective is not None:
                parts.append(f"objective {event.objective:z.7e}")
            yield "Pivoting", ", ".join(parts)
        case Pivoted():
            work = f"{counted(event.pivots, 'pivot')} in {duration(event.seconds)}"
            if event.pushes:
                work = f"{counted(event.pushes, 'push', 'pushes')} and {work}"
            yield event.how.capitalize(), work if event.is_finished else f"stopped after {work}"


def _cell(column: _Column, value: float | None) -> str:
    if value is None:
        return " " * column.width
    text = format(value, column.format)
    if text == "0.000" and value > 0 and len(tiny := f"{value:.0e}") < column.width:
        text = tiny  # A tiny step is the sign of a stall: show its size.
    elif len(text) >= column.width and "e" in text:  # A long exponent takes a digit's place.
        text = f"{value:.{int(column.format[1]) - 1}e}"
    return text.rjust(column.width)
