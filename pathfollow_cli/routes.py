"""How the barrier and the simplex method take turns on one model, until there is a verdict."""

from __future__ import annotations

import math
from dataclasses import dataclass

from .events import Reformulated, Restarted
from .monitor import Monitor
from .options import DEFAULT_TOLERANCE, Options
from .path.default.method import SETBACKS, Barrier
from .presolve import Presolved
from .proof.referee import MESSAGES, Referee
from .simplex.form import Guess
from .simplex.method import find_vertex
from .solution import Solution, Status

Ending = tuple[Status, str]
"""With a message, if the usual one would not do."""

# Pivoting that is not asked for may take this multiple of the barrier's counted work, and these
# nanoseconds besides, which are ample for any small model.
BUDGET_RATIO, LEAST_BUDGET = 5, 2e9
# With crossover off, a look at a vertex may take this share of that budget.
LOOK_SHARE = 0.02
# An optimum is tiny below this share of its yardstick.
TINY = 1e-2
# Below this share it is taken for 0, if the barrier took more than these nanoseconds.
NIL, BRIEF_RUN = 1e-11, 2e8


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
        """An optimum that is in doubt needs a vertex. One that is not is lost only to a proof."""
        referee, crossover, interior = self.referee, self.options.crossover, self.referee.best
        budget = self._budget
        if is_required := crossover == "on" or not referee.has_optimum:
            budget = math.inf
        elif crossover == "off":
            if not self._deserves_a_look(interior):
                return Status.OPTIMAL, ""
            budget *= LOOK_SHARE
        status, reason = self._pivot(guess, budget)
        if status is Status.OPTIMAL and crossover == "off":
            referee.prefer(interior)
        if status.is_verdict or not referee.has_optimum:
            return status, reason
        why = f"this optimum is not a vertex, as crossover stopped: {reason or MESSAGES[status]}"
        return status if is_required else Status.OPTIMAL, "" if crossover == "off" else why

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

    def _deserves_a_look(self, interior: Solution) -> bool:
        """An interior point cannot tell a tiny optimum from 0, nor whether it misses a row because
        the tolerance is loose or because the model is infeasible.
        """
        referee = self.referee
        assert interior.residuals is not None
        if interior.residuals.primal > DEFAULT_TOLERANCE:
            return self.monitor.barrier_work < LEAST_BUDGET
        size = abs(interior.objective or 0) / referee.inspector.yardsticks.objective
        is_nil = size < NIL and self.monitor.barrier_work > BRIEF_RUN
        return size < TINY and not is_nil and bool(referee.model.c.any())
