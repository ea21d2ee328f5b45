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


class Stopped(Exception):  # An outcome, which unwinds the work from any depth.
    def __init__(self, status: Status, reason: str = "") -> None:
        self.status, self.reason = status, reason


class WorkLimit:
    """The work on one model or several, against one budget of counted nanoseconds."""

    def __init__(self, monitor: Monitor, budget: float = math.inf) -> None:
        self.monitor, self._budget, self._allowed = monitor, budget, math.inf
        self.pushes, self.spent = 0, 0.0

    @property
    def is_spent(self) -> bool:
        """Whether the budget is, as it was before any `allow`."""
        return self.spent > self._budget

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
