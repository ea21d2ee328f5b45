"""How far a batch has come, and how it ended."""

import time
from collections import Counter

from ...log.quantities import counted, duration
from ..screen import Screen

BAR_WIDTH = 24


class Progress:
    """A bar that is redrawn in place on a terminal; elsewhere, a line for each model."""

    def __init__(self, screen: Screen, total: int, earlier: list[str]) -> None:
        """`earlier` has the status of each model that needs no solving."""
        self._screen, self._total, self._earlier = screen, total, len(earlier)
        self._started = time.monotonic()
        self.statuses = Counter(earlier)

    def count(self, path: str, status: str) -> None:
        self.statuses[status] += 1
        if not self._screen.can_redraw:
            self._screen.show([[(f"{self.statuses.total()}/{self._total}  {status}  {path}", "")]])

    def draw(self) -> None:
        done = self.statuses.total()
        count = f" {done:,}/{self._total:,}"
        width = max(0, min(BAR_WIDTH, self._screen.width - len(count) - 1))
        filled = width * done // self._total
        bar = self._screen.symbol("━", "#") * filled
        rest = self._screen.symbol("─", "-") * (width - filled)
        self._screen.redraw([(bar, "green"), (rest, "dim"), (count, "")])

    def erase(self) -> None:
        self._screen.redraw([])

    def summarise(self) -> None:
        parts = [f"{count:,} {status}" for status, count in self.statuses.most_common()]
        if left := self._total - self.statuses.total():
            parts.append(f"{left:,} not finished")
        earlier = f" ({self._earlier:,} finished earlier)" if self._earlier else ""
        seconds = duration(time.monotonic() - self._started)
        heading = f"{counted(self._total, 'model')}{earlier} in {seconds}"
        self.erase()
        self._screen.show([[(heading, "bold"), (f": {', '.join(parts)}", "")]])
