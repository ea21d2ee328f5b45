"""What `lcp` and `l1` share: their options, their log, and the delivery of the answer."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import click

from .. import __version__, options
from ..answers import answer
from ..events import Event
from ..solution import Status
from . import flags
from .commands.solve import STOPPING
from .files import destinations, save_answer, stdout_is_stderr
from .interrupts import Interrupts
from .screen import Line, Screen
from .views.iteration_log import Log
from .views.quantities import counted, duration
from .views.trace import Trace

_OPTIONS = (
    flags.reporting,
    click.option(
        "-o", "--output", type=flags.FILE, metavar="FILE", help="Save the answer as JSON."
    ),
    click.option("--trace", type=flags.FILE, metavar="FILE", help="Save the log as JSON Lines."),
    click.option(
        "--tol",
        type=float,
        metavar="T",
        help=f"Relative tolerance ({options.DEFAULT_TOLERANCE:g}).",
    ),
    click.option(
        "--max-iter",
        default=options.DEFAULT_MAX_ITER,
        metavar="N",
        help=f"Stop after N iterations ({options.DEFAULT_MAX_ITER}).",
    ),
    click.option(
        "--time-limit", type=float, metavar="SECONDS", help="Stop after solving for this long."
    ),
)


def common_options(callback: flags.Callback) -> flags.Callback:
    """The keyword arguments of `Run`."""
    for option in reversed(_OPTIONS):
        callback = option(callback)
    return callback


class Run:
    """One command's output. Wrong usage is found on creation, before any file is read."""

    def __init__(
        self,
        interrupts: Interrupts,
        sources: Iterable[str],
        *,
        as_json: bool,
        quiet: bool,
        output: str | None,
        trace: str | None,
        **limits: Any,
    ) -> None:
        options.Options(**limits)
        self.limits, self._interrupts, self._as_json = limits, interrupts, as_json
        for source in sources:
            self._file, self._trace_file = destinations(source, {"-o": output, "--trace": trace})
        if self._file and self._file.is_stdout:
            self._as_json, self._file = True, None
        self._screen = Screen(None) if quiet else Screen.stderr()
        self._log = Log(self._screen)
        self._one_reader = not (quiet or self._file or self._trace_file) and stdout_is_stderr()

    def begin(self, problem: str, size: str, read_seconds: float) -> None:
        screen, self._read_seconds = self._screen, read_seconds
        self._trace = Trace(self._trace_file, points=False) if self._trace_file else None
        self._interrupts.offer_to_stop(lambda: screen.alert(STOPPING))
        screen.show([[("pathfollow", "bold"), (f" {__version__}", "dim")]])
        screen.show(screen.field("Problem", f"{problem}, read in {duration(read_seconds)}"))
        screen.show(screen.field("Size", size))

    def listen(self, event: Event) -> bool:
        self._log.hear(event)
        if self._trace:
            self._trace.hear(event)
        return self._interrupts.requested or (self._one_reader and self._screen.closed)

    def deliver(
        self, result: Any, findings: Mapping[str, object], view: Callable[[Screen], Iterable[Line]]
    ) -> None:
        """Reports what both results have, with the findings as JSON or else the view."""
        self._log.end()
        self._interrupts.take_last_word()
        seconds = {"read": self._read_seconds, "solve": result.seconds}
        outcome = {"status": result.status, "iterations": result.iterations, "seconds": seconds}
        if result.message:
            outcome["message"] = result.message
        stdout, document = Screen.stdout(), answer.encode_report({**outcome, **findings})
        if self._file:
            save_answer(self._file, document)
        if self._as_json:
            stdout.write_bytes(document)
        else:
            failure = "red" if result.status is Status.INFEASIBLE else "yellow"
            colour = failure if result.message else "green"
            effort = f"{counted(result.iterations, 'iteration')} in {duration(result.seconds)}"
            stdout.show(stdout.field("Status", result.status, f"bold {colour}"))
            stdout.show(stdout.field("Reason", result.message))
            stdout.show([*stdout.field("Work", effort), *view(stdout)])
        if self._trace:
            self._trace.close()
