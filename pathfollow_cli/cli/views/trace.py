"""The iterations, or the progress of a search, as a file of JSON Lines."""

from typing import BinaryIO

from ...answers import answer
from ...events import Event, Iteration, Progress
from ...formats.suffixes import compressed_for
from ...log.pace import Pace
from ..files import Destination


class Trace:
    """Writes each row as it comes. A failure ends the trace, not the solve; `close` raises it."""

    def __init__(self, destination: Destination, *, points: bool, is_search: bool) -> None:
        self._destination, self._points = destination, points
        self._pace = Pace.for_records() if is_search else None
        self._failure: OSError | None = None
        self._file: BinaryIO | None = None
        try:
            self._file = destination.open()
        except OSError as error:
            self._failure = error

    def hear(self, event: Event) -> None:
        if self._pace is None and isinstance(event, Iteration):
            self._write(answer.encode_iteration(event, point=self._points))
        elif self._pace and isinstance(event, Progress) and self._pace.admits(event):
            self._write(answer.encode_progress(event, point=self._points))

    def close(self) -> None:
        if self._pace and (final := self._pace.final()):
            self._write(answer.encode_progress(final, point=False))
        with self._destination.reporting_failure():
            if self._file:
                self._file.close()
            if self._failure:
                raise self._failure

    def _write(self, line: bytes) -> None:
        if self._file and not self._failure:
            try:
                self._file.write(compressed_for(self._destination.path, line))
                self._file.flush()
            except OSError as error:
                self._failure = error
