"""Running a kernel in slices, between which the limits act and the listener hears of it."""

from __future__ import annotations

import math
from collections.abc import Callable

from ..events import Pivoting
from ..runtime.monitor import Monitor
from ..solution import Status
from ._tableau import Outcome, Tableau

# Counted nanoseconds. Where a slice ends has no effect on the pivots.
SLICE = 2e7
# The work may be ahead of the expected pivots by this share of the budget.
HEAD_START = 0.02


class Stopped(Exception):  # An outcome, which unwinds the work from any depth.
    def __init__(self, status: Status, reason: str = "") -> None:
        self.status, self.reason = status, reason


class WorkLimit:
    """The work on one model or several, against one budget of counted nanoseconds.

    It also stops once the pivots are too slow for the budget to cover the `expected_pivots`.
    """

    def __init__(
        self, monitor: Monitor, budget: float = math.inf, expected_pivots: int = 0
    ) -> None:
        self.monitor, self._budget, self._allowed = monitor, budget, math.inf
        self.expected_pivots, self._first_pivot = expected_pivots, monitor.pivots
        self.pushes, self.spent = 0, 0.0

    @property
    def is_spent(self) -> bool:
        """Whether the budget is, as it was before any `allow`; or the share of it that is due."""
        pivots, expected = self.monitor.pivots - self._first_pivot, self.expected_pivots
        share = min(HEAD_START + pivots / expected, 1) if expected else 1
        return self.spent > share * self._budget

    def spend(self, work: float) -> None:
        self.spent += work

    def allow(self, work: float) -> None:
        """At most this much more."""
        self._allowed = min(self._allowed, self.spent + work)

    def check(self) -> None:
        if status := self.monitor.must_stop():
            raise Stopped(status)
        if self.is_spent or self.spent > self._allowed:
            raise Stopped(Status.STALLED, "it would take far longer than the barrier")

    def run(
        self, tableau: Tableau, kernel: Callable[[float], int], report: Callable[[int], Pivoting]
    ) -> int:
        """The kernel's first outcome that is no pause. `report` is given the pivots so far."""
        while True:
            self.check()
            work, pivots = tableau.work, tableau.pivots
            outcome = kernel(work + SLICE)
            self.spend(tableau.work - work)
            self.monitor.pivots += tableau.pivots - pivots
            if self.monitor.has_listener:
                self.monitor.tell(report(self.monitor.pivots))
            if outcome != Outcome.PAUSED:
                return outcome
