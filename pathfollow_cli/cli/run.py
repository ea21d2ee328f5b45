"""The wiring of `solve`, `lcp` and `l1`: who hears the solver, and where the answer goes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import click

from ..answers import answer
from ..events import Event
from ..log.iterations import Log
from ..log.page import Line
from .files import Output, destinations, save_answer, stdout_is_stderr, write_each
from .interrupts import Interrupts
from .screen import Screen
from .views.trace import Trace

STOPPING = "Stopping with the best point so far. Press Ctrl-C again to quit at once."

View = Callable[[Screen], Iterable[Line]]


def stoppable_log(interrupts: Interrupts, stopping: str, *, quiet: bool) -> tuple[Screen, Log]:
    """For a command that has no `Run`. From now on, Ctrl-C asks for a stop and shows this text."""
    screen = Screen(None) if quiet else Screen.stderr()
    interrupts.offer_to_stop(lambda: screen.alert(stopping))
    return screen, Log(screen)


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
        more_files: Mapping[str, Output] | None = None,
        results: Mapping[str, Output] | None = None,
    ) -> None:
        """One of the `results` that goes to standard output takes the summary's place there."""
        paths: dict[str, Output] = {"-o": (output, "answer"), "--trace": (trace, "lines")}
        paths |= {**(more_files or {}), **(results or {})}
        for source in sources:
            self.files = dict(zip(paths, destinations(source, paths), strict=True))
            """The destination of each flag."""
        self._interrupts, self._as_json = interrupts, as_json
        if (file := self.files["-o"]) and file.is_stdout:
            self._as_json, self.files["-o"] = True, None
        printed = [flag for flag in results or () if (file := self.files[flag]) and file.is_stdout]
        if len(rivals := ["--json"] * self._as_json + printed) > 1:
            raise click.UsageError(f"{rivals[0]} and {rivals[1]} cannot share standard output")
        self._has_summary = not printed
        self._screen = Screen(None) if quiet else Screen.stderr()
        self.log = Log(self._screen)
        self._listeners: list[Callable[[Event], None]] = [self.log.hear]
        self._trace: Trace | None = None
        # As in `2>&1 | head`: once the log's reader has left, nobody is waiting for the answer.
        self._one_reader = not (quiet or any(self.files.values())) and stdout_is_stderr()

    def begin(
        self,
        listeners: Sequence[Callable[[Event], None]] = (),
        *,
        trace_points: bool = False,
        is_search: bool = False,
    ) -> None:
        """Call once the input has been read, as this opens the trace."""
        if file := self.files["--trace"]:
            self._trace = Trace(file, points=trace_points, is_search=is_search)
            self._listeners.append(self._trace.hear)
        self._listeners += listeners
        self._interrupts.offer_to_stop(lambda: self._screen.alert(STOPPING))

    def listen(self, event: Event) -> bool:
        """The solver's listener."""
        for hear in self._listeners:
            hear(event)
        return self._interrupts.requested or (self._one_reader and self._screen.closed)

    def deliver(self, encode: Callable[[], bytes], view: View, *more: Callable[[], None]) -> None:
        """Saves the answer if asked to, shows it as JSON or else as the view, and makes `more`
        outputs. Those that fail, the trace included, are reported after all have been tried.
        """
        self._interrupts.claim_output()
        stdout, file = Screen.stdout(), self.files["-o"]
        document = encode() if self._as_json or file else b""

        def save_and_show() -> None:
            if file:
                save_answer(file, document)
            if self._as_json:
                stdout.write_bytes(document)
            elif self._has_summary:
                stdout.show(view(stdout))

        write_each(save_and_show, *more, *([self._trace.close] if self._trace else []))

    def conclude(
        self, result: Any, read_seconds: float, findings: Mapping[str, object], view: View
    ) -> None:
        """Ends a run of `lcp` or `l1`, whose results share their status, effort and message."""
        from .views.solution_summary import outcome

        seconds = {"read": read_seconds, "solve": result.seconds}
        common = {"status": result.status, "iterations": result.iterations, "seconds": seconds}
        if result.message:
            common["message"] = result.message
        self.log.end()
        self.deliver(
            lambda: answer.encode_report({**common, **findings}),
            lambda screen: [*outcome(screen, result), *view(screen)],
        )
