"""Shrinks a conflict until every member is shown to be needed."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from time import perf_counter
from typing import Any

import numpy as np

from .. import dispatch
from ..arrays import Indices
from ..events import Event, Working
from ..events import Progress as SearchProgress
from ..model import Model
from ..options import Options
from ..solution import Farkas, Solution, Status
from .conflict import Conflict, keeping
from .findings import Progress
from .irreducibility import proven_necessary
from .vertex import vertex_conflict

# Most solvers take a violation of 1e-7 for none. If a conflict is not well clear of that, the whole
# model is searched for a deeper one, which costs more than a search within the conflict.
SHALLOW = 1e-5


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

    def check(self) -> float | None:
        """The seconds that are left. Raises Stopped if the work must end."""
        if self._should_stop():
            raise Stopped(Status.INTERRUPTED)
        if self._options.time_limit is None:
            return None
        if (left := self._options.time_limit - self.seconds) <= 0:
            raise Stopped(Status.TIME_LIMIT)
        return left

    def watch(self, phase: str, done: float | None) -> None:
        """The `Watcher` of the work between solves."""
        self._working(Working(phase, done))
        self.check()

    def solve(self, model: Model, **settings: Any) -> Solution:
        """The settings are fields of `Options`."""
        options = replace(self._options, time_limit=self.check(), **settings)
        solution = dispatch.run(model, options, self._listen)
        if solution.status in (Status.INTERRUPTED, Status.TIME_LIMIT):
            raise Stopped(solution.status)
        return solution

    def decide(self, trial: Model) -> Solution:
        """A set on the edge of feasibility has almost no interior, which suits pivots best."""
        solution = self.solve(trial, method="simplex")
        return solution if solution.status.is_verdict else self.solve(trial, crossover="off")

    def vertex(self, model: Model) -> Conflict | None:
        return vertex_conflict(model, lambda lp: self.solve(lp, crossover="on"))

    def _listen(self, event: Event) -> bool:
        if isinstance(event, Working):
            self._working(event)
        elif isinstance(event, SearchProgress):
            self._working(Working(f"searching, at node {event.nodes:,}", None))
        return self._should_stop()


class Search:
    """`conflict` is proven infeasible at all times, so the search can stop anywhere."""

    def __init__(
        self, model: Model, y: Farkas, budget: Budget, tell: Callable[[Progress], object]
    ) -> None:
        self.conflict = Conflict.proven_by(model, y.rows)
        self._model, self._budget, self._tell = model, budget, tell
        # By position in the whole model. What a set needs, any infeasible part of it needs too.
        self._needed = np.zeros(sum(model.A.shape), np.bool_)

    @property
    def system(self) -> Model:
        return self.conflict.system

    @property
    def undecided(self) -> Indices:
        """The members that are not shown to be needed."""
        members = self.conflict.members
        return members[~self._needed[self.conflict.origins[members]]]

    def run(self) -> None:
        self._report("certificate")
        self._go_to_vertex()
        if self.conflict.depth < SHALLOW:
            other = self._budget.vertex(self._model)
            if other and other.depth > self.conflict.depth:
                self.conflict = other
                self._report("deepest vertex")
        self._prove_necessary()
        while self.undecided.size and self._delete_some():
            self._go_to_vertex()
            self._prove_necessary()

    def _go_to_vertex(self) -> None:
        if part := self._budget.vertex(self.conflict.system):
            self._narrow(part, "vertex")

    def _prove_necessary(self) -> None:
        conflict = self.conflict
        for batch in proven_necessary(conflict, self.undecided):
            self._needed[conflict.origins[batch]] = True
            self._report("irreducibility test")
            if self.undecided.size:
                self._budget.check()

    def _delete_some(self) -> bool:
        """Solves without the faintest half, quarter, ... of the undecided, then each in turn."""
        conflict = self.conflict
        multipliers, undecided = conflict.multipliers, self.undecided
        undecided = undecided[np.argsort(np.abs(multipliers[undecided]))]
        count = len(undecided)
        blocks = [undecided[: count >> k] for k in range(1, count.bit_length() - 1)]
        for dropped in (*blocks, *undecided[:, None]):
            rest = np.setdiff1d(conflict.members, dropped)
            floors, caps = rest[multipliers[rest] > 0], rest[multipliers[rest] < 0]
            trial = keeping(conflict.system, floors, caps)
            solution = self._budget.decide(trial)
            if isinstance(solution.certificate, Farkas):
                self._narrow(Conflict.proven_by(trial, solution.certificate.rows), "deletion")
                return True
            if len(dropped) == 1 and solution.status is Status.OPTIMAL:
                self._needed[conflict.origins[dropped]] = True
            self._report("deletion")
        return False

    def _narrow(self, part: Conflict, step: str) -> None:
        self.conflict = self.conflict.narrowed(part)
        # A member that was needed only to within the tolerance may be gone after all.
        self._needed &= np.isin(np.arange(len(self._needed)), self.conflict.origins[part.members])
        self._report(step)

    def _report(self, step: str) -> None:
        self._tell(Progress(step, len(self.conflict.members), int(self._needed.sum())))
