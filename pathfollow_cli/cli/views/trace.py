"""The iteration log as a file of JSON Lines."""

from typing import BinaryIO

from ...answers import answer
from ...events import Event, Iteration
from ..files import Destination


class Trace:
    """Writes each row as it comes. A failure ends the trace, not the solve; `close` raises it."""

    def __init__(self, destination: Destination, *, points: bool) -> None:
        self._destination, self._points = destination, points
        self._failure: OSError | None = None
        self._file: BinaryIO | None = None
        try:
            self._file = destination.open()
        except OSError as error:
            self._failure = error

    def hear(self, event: Event) -> None:
        if isinstance(event, Iteration) and self._file and not self._failure:
            try:
                self._file.write(answer.encode_iteration(event, point=self._points))
                self._file.flush()
            except OSError as error:
                self._failure = error

    def close(self) -> None:
        with self._destination.reporting_failure():
            if self._file:
                self._file.close()
            if self._failure:
                raise self._failure
