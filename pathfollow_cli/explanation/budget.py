"""The limits that the many solves of an explanation or a repair share."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from time import perf_counter
from typing import Any

from .. import dispatch
from ..events import Event, Progress, Working
from ..model import Model
from ..options import Options
from ..proof.checker import MESSAGES
from ..solution import Solution, Status

STOPS = {status: MESSAGES[status] for status in (Status.TIME_LIMIT, Status.INTERRUPTED)}


class Stopped(Exception):  # An outcome, which unwinds the search from any depth.
    def __init__(self, status: Status) -> None:
        self.status = status


class Budget:
    """One time limit and one request to stop, over many solves."""

    def __init__(
        self,
        options: Options,
        should_stop: Callable[[], bool],
        working: Callable[[Working], object] = lambda _: None,
    ) -> None:
        self._options, self._should_stop, self._working = options, should_stop, working
        self._started = perf_counter()

    @property
    def seconds(self) -> float:
        return perf_counter() - self._started

    def check(self) -> None:
        """Raises Stopped if the work must end."""
        if self._should_stop():
            raise Stopped(Status.INTERRUPTED)
        if self._seconds_left() == 0:
            raise Stopped(Status.TIME_LIMIT)

    def watch(self, phase: str, done: float | None) -> None:
        """The `Watcher` of the work between solves."""
        self._working(Working(phase, done))
        self.check()

    def attempt(self, model: Model, start: Solution | None = None, **settings: Any) -> Solution:
        """A limit is the solution's status. The settings are fields of `Options`."""
        options = replace(self._options, time_limit=self._seconds_left(), **settings)
        return dispatch.run(model, options, self._listen, start)

    def solve(self, model: Model, **settings: Any) -> Solution:
        """As `attempt`, but a limit raises Stopped."""
        self.check()
        if (solution := self.attempt(model, **settings)).status in STOPS:
            raise Stopped(solution.status)
        return solution

    def decide(self, trial: Model) -> Solution:
        """A set on the edge of feasibility has almost no interior, which suits pivots best."""
        solution = self.solve(trial, method="simplex")
        return solution if solution.status.is_verdict else self.solve(trial, crossover="off")

    def _seconds_left(self) -> float | None:
        limit = self._options.time_limit
        return None if limit is None else max(limit - self.seconds, 0)

    def _listen(self, event: Event) -> bool:
        if isinstance(event, Progress):
            self._working(Working(f"searching, at node {event.nodes:,}", None))
        else:
            self._working(event if isinstance(event, Working) else Working("solving", None))
        return self._should_stop()
