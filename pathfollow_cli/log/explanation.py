"""The log of the search for a conflict."""

from __future__ import annotations

import math
from time import perf_counter
from typing import TYPE_CHECKING

from .page import Page
from .quantities import counted

if TYPE_CHECKING:
    from ..explanation.findings import Progress

# One step may report thousands of times. Its news is shown no more often than this.
PROGRESS_SECONDS = 1.0


class ProgressLog:
    def __init__(self, page: Page) -> None:
        self._page = page
        self._steps: set[str] = set()
        self._shown = -math.inf

    def hear(self, progress: Progress) -> None:
        is_news = progress.step not in self._steps or progress.needed == progress.members
        if is_news or perf_counter() - self._shown >= PROGRESS_SECONDS:
            self._steps.add(progress.step)
            self._shown = perf_counter()
            text = f"{counted(progress.members, 'member')}, {progress.needed:,} shown to be needed"
            self._page.show(self._page.field("Search", f"{text} ({progress.step})"))
