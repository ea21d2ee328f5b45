"""How the barrier and the simplex method take turns on one model, until there is a verdict."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from .events import Reformulated, Restarted
from .monitor import Monitor
from .options import Options
from .path.default.method import SETBACKS, Barrier
from .presolve import Presolved
from .proof.certificates import LEAST_MARGIN
from .proof.referee import MESSAGES, Referee
from .simplex.form import Guess
from .simplex.method import find_vertex
from .solution import Solution, Status

Ending = tuple[Status, str]
"""With a message, if the usual one would not do."""

# Pivoting that is not asked for may take this multiple of the barrier's counted work, and these
# nanoseconds besides, which are ample for any small model.
BUDGET_RATIO, LEAST_BUDGET = 5, 2e9
# With crossover off, an optimum this far below its yardstick gets this share of that budget.
TINY, TINY_SHARE = 1e-2, 0.02
# A vertex confirms an interior optimum whose objective is within this many tolerances of its own.
AGREEMENT = 10


@dataclass(frozen=True)
class Route:
    referee: Referee
    options: Options
    monitor: Monitor
    presolved: Presolved | None

    def by_simplex(self) -> Ending:
        if self.presolved:
            A = self.presolved.model.A
            self.monitor.tell(Reformulated("presolved", *A.shape, A.nnz))
        ending = self._pivot(None)
        return self._from_nothing() if ending[0] in SETBACKS and self.presolved else ending

    def by_barrier(self) -> Ending:
        """The simplex method finishes a run that stalls: at once if it can do so cheaply, and
        otherwise when the barrier has no attempt left.
        """
        barrier = Barrier(self.referee, self.options, self.monitor, self.presolved)
        status, message = barrier.first_attempt(), ""
        if status in SETBACKS:
            status, message = self._finish(barrier, self._budget)
        if status in SETBACKS:
            status, message = barrier.further_attempts(status), ""
        if status in SETBACKS:
            status, message = self._finish(barrier, math.inf)
        elif status is Status.OPTIMAL and not self.referee.has_vertex:
            assert barrier.best is not None
            status, message = self.from_optimum(Guess(*barrier.best))
        return self._from_nothing() if status in SETBACKS else (status, message)

    def from_optimum(self, guess: Guess) -> Ending:
        """An optimum that is in doubt needs a vertex. One that is not is never lost."""
        referee, crossover, interior = self.referee, self.options.crossover, self.referee.best
        if crossover == "on" or not referee.has_optimum:
            status, reason = self._pivot(guess)
        elif crossover == "auto":
            status, reason = Status.OPTIMAL, _reason(*self._pivot(guess, self._budget))
        else:
            if self._is_tiny(interior):
                self._pivot(guess, TINY_SHARE * self._budget)
            status, reason = Status.OPTIMAL, ""
        if crossover == "off":
            if status is Status.OPTIMAL and self._is_confirmed(interior):
                referee.best = interior
        elif referee.has_optimum and not referee.has_vertex:
            why = _reason(status, reason)
            reason = f"this optimum is not a vertex, as crossover stopped: {why}"
        return status, reason

    def _finish(self, barrier: Barrier, budget: float) -> Ending:
        self.monitor.tell(Restarted("with the simplex method, from the best point so far"))
        return self._pivot(barrier.best and Guess(*barrier.best), budget)

    def _from_nothing(self) -> Ending:
        self.monitor.tell(Restarted("with the simplex method, on the model as it stands"))
        return find_vertex(self.referee, self.monitor, None)

    def _pivot(self, guess: Guess | None, budget: float = math.inf) -> Ending:
        return find_vertex(self.referee, self.monitor, self.presolved, guess, budget)

    @property
    def _budget(self) -> float:
        return BUDGET_RATIO * self.monitor.barrier_work + LEAST_BUDGET

    def _is_tiny(self, interior: Solution) -> bool:
        """An interior point cannot tell such an optimum from 0."""
        yardstick = self.referee.inspector.yardsticks.objective
        return abs(interior.objective or 0) < TINY * yardstick and bool(self.referee.model.c.any())

    def _is_confirmed(self, interior: Solution) -> bool:
        referee, vertex = self.referee, self.referee.best
        assert vertex.x is not None
        assert interior.x is not None
        right, found = vertex.objective or 0, interior.objective or 0
        is_zero = abs(right) <= LEAST_MARGIN * (np.abs(referee.model.c) @ np.abs(vertex.x))
        scale = referee.inspector.yardsticks.objective if is_zero else abs(right)
        agrees = abs(found - right) <= AGREEMENT * referee.tol * scale
        return agrees and not referee.is_spoilt(interior.x)


def _reason(status: Status, message: str) -> str:
    return message or MESSAGES.get(status, "")
