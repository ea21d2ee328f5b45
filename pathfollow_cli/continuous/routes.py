"""How the barrier and the simplex method take turns on one model, until there is a verdict."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ..events import Reformulated, Rerouted, Restarted
from ..linalg.cholesky.factor import FactorTooLargeError
from ..options import DEFAULT_TOLERANCE, Options
from ..path.default.method import SETBACKS, Barrier
from ..presolve import Presolved
from ..proof.checker import MESSAGES, Checker
from ..runtime.machine import has_memory
from ..runtime.monitor import Monitor
from ..simplex.form import Guess
from ..simplex.method import find_vertex
from ..simplex.warm_start import HotStart, WarmStart
from ..solution import Solution, Status

Ending = tuple[Status, str]
"""With a message, if the usual one would not do."""

# Pivoting that is not asked for may take this multiple of the barrier's counted work, and these
# nanoseconds besides, which are ample for any small model.
BUDGET_RATIO, LEAST_BUDGET = 5, 2e9
# A factor is prohibitive if an iteration takes these nanoseconds: in all, and for each row, column
# and entry. The simplex method then gets the work of this many iterations.
PROHIBITIVE, TRIAL_ITERATIONS = (1e9, 3000), 1.5
# The memory that the simplex method needs, for each row, column and entry.
SIMPLEX_BYTES = 300
# A start may take this multiple of the work of the last solve with none; or these nanoseconds, in
# all and for each row, column and entry, which is what the barrier takes on a hard model.
START_RATIO, START_BUDGET = 2, (5e7, 1e4)
# With crossover off, a look at a vertex may take this share of that budget.
LOOK_SHARE = 0.02
# An optimum is tiny below this share of its scale.
TINY = 1e-2
# Below this share it is taken for 0, if the barrier took more than these nanoseconds.
NIL, BRIEF_RUN = 1e-11, 2e8


@dataclass(frozen=True)
class Route:
    checker: Checker
    options: Options
    monitor: Monitor
    presolved: Presolved | None

    def from_start(self, start: Solution, memory: HotStart | None) -> Ending | None:
        """None if the start is poor, or leads to a verdict that another route might not reach."""
        budget = START_BUDGET[0] + START_BUDGET[1] * self._size
        budget = max(budget, START_RATIO * memory.cold_work if memory else 0)
        if self.options.method == "simplex":
            budget = math.inf
        self.monitor.tell(Rerouted("the simplex method, from the start that was given"))
        if start.basis:
            status, message = self._pivot(WarmStart(start.basis, memory), budget)
        else:
            assert start.x is not None
            assert start.duals is not None
            status, message = self._pivot(Guess(start.x, start.duals), budget)
        is_limit = status in (Status.TIME_LIMIT, Status.INTERRUPTED)
        if is_limit or (status.is_verdict and self.checker.is_clear_cut):
            return status, message
        why = "the verdict must not depend on it" if status.is_verdict else "it is a poor one"
        self.monitor.tell(Rerouted(f"without the start, as {why}"))
        return None

    def by_simplex(self) -> Ending:
        if self.presolved:
            A = self.presolved.model.A
            self.monitor.tell(Reformulated("presolved", *A.shape, A.nnz))
        ending = self._pivot(None)
        return self._from_nothing() if ending[0] in SETBACKS and self.presolved else ending

    def by_barrier(self) -> Ending:
        """Or by the simplex method, if the factor will not fit."""
        try:
            barrier = Barrier(self.checker, self.options, self.monitor, self.presolved)
        except FactorTooLargeError as error:
            refusal = str(error)  # Leaving this block frees what the analysis held.
        else:
            return self._ahead_of(barrier) or self._follow(barrier)
        if self.options.linear_solver != "auto" or not has_memory(SIMPLEX_BYTES * self._size):
            return Status.MEMORY_LIMIT, refusal
        self.monitor.tell(Rerouted(f"the simplex method, as the barrier {refusal}"))
        status, message = self.by_simplex()
        return status, refusal if status is Status.MEMORY_LIMIT else message

    def _ahead_of(self, barrier: Barrier) -> Ending | None:
        """Where the factor is prohibitive, the simplex method has a short turn first."""
        work = barrier.work_per_iteration
        is_prohibitive = work > max(PROHIBITIVE[0], PROHIBITIVE[1] * self._size)
        if not is_prohibitive or self.options.linear_solver != "auto":
            return None
        self.monitor.tell(Rerouted("the simplex method first, as the factor is very dense"))
        status, message = self._pivot(None, TRIAL_ITERATIONS * work)
        if status not in (*SETBACKS, Status.MEMORY_LIMIT):
            return status, message
        self.monitor.tell(Rerouted("the barrier after all"))
        return None

    @property
    def _size(self) -> int:
        A = self.checker.model.A
        return A.nnz + sum(A.shape)

    def _follow(self, barrier: Barrier) -> Ending:
        """The simplex method finishes a run that stalls: at once if it can do so cheaply, and
        otherwise when the barrier has no attempt left.
        """
        status, message = barrier.first_attempt(), ""
        if status in SETBACKS:
            status, message = self._finish(barrier, self._budget)
        if status in SETBACKS:
            status, message = barrier.further_attempts(status), ""
        if status in SETBACKS:
            status, message = self._finish(barrier, math.inf)
        elif status is Status.OPTIMAL and not self.checker.has_vertex:
            assert barrier.best is not None
            status, message = self.from_optimum(Guess(*barrier.best))
        return self._from_nothing() if status in SETBACKS else (status, message)

    def from_optimum(self, guess: Guess) -> Ending:
        """An optimum that is in doubt needs a vertex. One that is not is lost only to a proof."""
        checker, crossover, interior = self.checker, self.options.crossover, self.checker.best
        budget = self._budget
        if is_required := crossover == "on" or not checker.has_optimum:
            budget = math.inf
        elif crossover == "off":
            if not self._deserves_a_look(interior):
                return Status.OPTIMAL, ""
            budget *= LOOK_SHARE
        status, reason = self._pivot(guess, budget)
        if status is Status.OPTIMAL and crossover == "off":
            checker.prefer(interior)
        if status.is_verdict or not checker.has_optimum:
            return status, reason
        why = f"this optimum is not a vertex, as crossover stopped: {reason or MESSAGES[status]}"
        return status if is_required else Status.OPTIMAL, "" if crossover == "off" else why

    def _finish(self, barrier: Barrier, budget: float) -> Ending:
        self.monitor.tell(Restarted("with the simplex method, from the best point so far"))
        return self._pivot(barrier.best and Guess(*barrier.best), budget)

    def _from_nothing(self) -> Ending:
        self.monitor.tell(Restarted("with the simplex method, on the model as it stands"))
        return find_vertex(self.checker, self.monitor, None)

    def _pivot(self, guess: Guess | WarmStart | None, budget: float = math.inf) -> Ending:
        return find_vertex(self.checker, self.monitor, self.presolved, guess, budget)

    @property
    def _budget(self) -> float:
        return BUDGET_RATIO * self.monitor.barrier_work + LEAST_BUDGET

    def _deserves_a_look(self, interior: Solution) -> bool:
        """An interior point cannot tell a tiny optimum from 0, nor whether it misses a row because
        the tolerance is loose or because the model is infeasible.
        """
        checker = self.checker
        assert interior.residuals is not None
        if interior.residuals.primal > DEFAULT_TOLERANCE:
            return self.monitor.barrier_work < LEAST_BUDGET
        size = abs(interior.objective or 0) / checker.evaluator.scales.objective
        is_nil = size < NIL and self.monitor.barrier_work > BRIEF_RUN
        return size < TINY and not is_nil and bool(checker.model.c.any())
