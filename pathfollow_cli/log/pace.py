"""Which of a search's many reports are worth keeping."""

from __future__ import annotations

import math

from ..events import Progress

_NEWS = ("nodes", "open_nodes", "bound", "objective")


class Pace:
    """Admits the first report, each new solution, and others after a pause.

    The pause is a `share` of the time so far, between `shortest` and `longest` seconds.
    """

    def __init__(self, share: float, shortest: float, longest: float = math.inf) -> None:
        self._share, self._shortest, self._longest = share, shortest, longest
        self._admitted: Progress | None = None
        self._latest: Progress | None = None

    @classmethod
    def for_records(cls) -> Pace:
        """Fine enough for a smooth picture, yet a day's search takes under 2,000 reports."""
        return cls(share=0.01, shortest=0.01)

    def admits(self, report: Progress) -> bool:
        self._latest = report
        if self._admitted and report.found_by is None:
            pause = min(max(self._share * report.seconds, self._shortest), self._longest)
            if report.seconds < self._admitted.seconds + pause:
                return False
        self._admitted = report
        return True

    def final(self) -> Progress | None:
        """The latest report, if it was held back and tells something new."""
        latest, admitted, self._admitted = self._latest, self._admitted, self._latest
        is_news = latest and any(getattr(latest, key) != getattr(admitted, key) for key in _NEWS)
        return latest if is_news else None
