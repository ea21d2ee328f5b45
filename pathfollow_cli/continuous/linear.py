"""The plans for a linear program: the order in which its methods are tried."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Matrix, Vector
from ..candidates import FAILURES, Stop, through
from ..events import Reformulated, Rerouted, Restarted
from ..linalg.cholesky.factor import FactorTooLargeError
from ..options import DEFAULT_TOLERANCE, Options
from ..path.default.method import Barrier, Variant
from ..presolve import Folded, Presolved, fold
from ..proof.checker import MESSAGES, Checker
from ..runtime.machine import has_memory
from ..runtime.monitor import Monitor
from ..simplex.method import Start
from ..simplex.solve import Guess
from ..simplex.warm_start import HotStart, WarmStart
from ..simplex.work_limit import WorkLimit
from ..solution import Solution, Status
from .vertex import find_vertex

# The runs of the barrier: why each is made, how it differs, and the multiple of crossover's budget
# in which the simplex method may finish it if it fails.
BARRIER_RUNS = (
    ("", Variant(), 1),
    ("from another starting point", Variant(far_out=True), 0),
    ("on the homogeneous self-dual embedding", Variant(homogeneous=True), math.inf),
)
# Pivoting that is not asked for may take this multiple of the barrier's counted work, and these
# nanoseconds besides, which are ample for any small model.
BUDGET_RATIO, LEAST_BUDGET = 5, 2e9
# A factor is prohibitive if an iteration takes these nanoseconds: in all, and for each row, column
# and entry. It is costly if one takes these: in all, and for each row, as a cheap pivot would.
PROHIBITIVE, COSTLY = (1e9, 3000), (1e8, 25_000)
# The simplex method then gets the time of this many iterations.
TRIAL_ITERATIONS = 3.5
# The memory that the simplex method needs, for each row, each column and each entry.
SIMPLEX_BYTES = 600, 150, 30
# A start may take the first share of the work of the last solve that had none, or the second up to
# these nanoseconds. That work counts as at least these: in all, and for each row, column and entry.
START_SHARES, BRIEF_START = (0.08, 0.4), 3e7
COLD_WORK = 5e6, 2500
# With crossover off, a vertex that only confirms the optimum may take this share of its budget.
CONFIRMATION_SHARE = 0.02
# An optimum is tiny below this share of its scale.
TINY = 1e-2
# Below this share it is taken for 0, if the barrier took more than these nanoseconds.
NIL, BRIEF_RUN = 1e-11, 2e8


def simplex_bytes(A: Matrix) -> float:
    return float(np.dot(SIMPLEX_BYTES, (*A.shape, A.nnz)))


@dataclass(frozen=True)
class LinearPlans:
    """Each plan yields the stop of one attempt after another, for as long as it is asked."""

    checker: Checker
    options: Options
    monitor: Monitor
    presolved: Presolved | None = None

    def by_barrier(self) -> Iterator[Stop]:
        """The simplex method finishes a run that fails: at once if it can do so cheaply, and
        otherwise when the barrier has no run left.
        """
        presolved, monitor = self.presolved, self.monitor
        folded = fold(presolved.model) if presolved else None
        model = (folded or presolved or self.checker).model

        def unfold(x: Vector, duals: Vector) -> tuple[Vector, Vector]:
            return folded.restore(x, duals) if folded else (x, duals)

        def restore(x: Vector, duals: Vector) -> tuple[Vector, Vector]:
            return presolved.restore(*unfold(x, duals)) if presolved else (x, duals)

        def name_the_model() -> None:
            """Until it is told, a listener takes the iterates for the original model's."""
            if presolved:
                how, sizes = (
                    "presolved" + " and folded" * bool(folded),
                    (*model.A.shape, model.A.nnz),
                )
                monitor.tell(Reformulated(how, *sizes, lambda at: restore(at.x, at.y)[0]))

        name_the_model()
        barrier = None
        try:
            barrier = Barrier(model, through(restore, self.checker.check), self.options, monitor)
        except FactorTooLargeError as error:
            refusal = str(error)  # Leaving this block frees what the analysis held.
        if barrier is None:
            yield from self._without_a_factor(refusal)
            return
        yield from self._ahead_of(barrier)
        for reason, variant, budgets in BARRIER_RUNS:
            if reason:
                monitor.tell(Restarted(reason))
                name_the_model()
            stop = barrier.run(variant)
            if stop.status is Status.OPTIMAL and not self.checker.has_vertex:
                assert barrier.best is not None
                optimum = Guess(*barrier.best)
                del barrier  # Crossover can use the factor's memory.
                yield self._cross_over(optimum, folded)
                break
            yield stop
            if budgets:
                monitor.tell(Restarted("with the simplex method, from the best point so far"))
                guess = barrier.best and Guess(*unfold(*barrier.best))
                yield self._pivot(guess, budgets * self._budget)
        yield self._without_presolve()

    def by_simplex(self) -> Iterator[Stop]:
        if self.presolved:
            A = self.presolved.model.A
            self.monitor.tell(Reformulated("presolved", *A.shape, A.nnz))
        yield self._pivot(None)
        if self.presolved:
            yield self._without_presolve()

    def by_chapter_method(self) -> Iterator[Stop]:
        from ..path.chapter.method import solve_by_chapter_method

        checker = self.checker
        stop = solve_by_chapter_method(checker.model, checker.check, self.options, self.monitor)
        x, duals = checker.best.x, checker.best.duals
        if stop.status is Status.OPTIMAL and self.options.crossover == "on":
            assert x is not None
            assert duals is not None
            stop = self._cross_over(Guess(x, duals))._replace(theory=stop.theory)
        yield stop

    def from_start(self, start: Start) -> Iterator[Stop]:
        """It fails if the start is poor, or leads to a verdict that no other plan might reach."""
        memory = start.memory if isinstance(start, WarmStart) else start
        cold_work = memory.cold_work if isinstance(memory, HotStart) else 0
        cold_work = max(cold_work, COLD_WORK[0] + COLD_WORK[1] * self._size)
        budget = max(START_SHARES[0] * cold_work, min(START_SHARES[1] * cold_work, BRIEF_START))
        self.monitor.tell(Rerouted("the simplex method, from the start that was given"))
        stop = self._pivot(start, math.inf if self.options.method == "simplex" else budget)
        is_limit = stop.status in (Status.TIME_LIMIT, Status.INTERRUPTED)
        if not (is_limit or (stop.status.is_verdict and self.checker.is_strict)):
            why = (
                "the verdict must not depend on it"
                if stop.status.is_verdict
                else "it is a poor one"
            )
            self.monitor.tell(Rerouted(f"without the start, as {why}"))
            stop = Stop(Status.STALLED)
        yield stop

    def _without_a_factor(self, refusal: str) -> Iterator[Stop]:
        if not self._may_turn_to_the_simplex:
            yield Stop(Status.MEMORY_LIMIT, refusal)
            return
        self.monitor.tell(Rerouted(f"the simplex method, as the barrier {refusal}"))
        for stop in self.by_simplex():
            yield Stop(stop.status, refusal) if stop.status is Status.MEMORY_LIMIT else stop

    def _ahead_of(self, barrier: Barrier) -> Iterator[Stop]:
        """Where the factor is dense, the simplex method has a short turn first."""
        work, rows = barrier.work_per_iteration, (self.presolved or self.checker).model.A.shape[0]
        is_dense = work > max(PROHIBITIVE[0], PROHIBITIVE[1] * self._size)
        is_dense |= work > max(COSTLY[0], COSTLY[1] * rows) and self.options.crossover != "off"
        if not (is_dense and self._may_turn_to_the_simplex):
            return
        self.monitor.tell(Rerouted("the simplex method first, as the factor is dense"))
        stop = self._pivot(None, TRIAL_ITERATIONS * work / barrier.speedup)
        if stop.status not in (*FAILURES, Status.MEMORY_LIMIT):
            yield stop
        self.monitor.tell(Rerouted("the barrier after all"))

    def _cross_over(self, guess: Guess, folded: Folded | None = None) -> Stop:
        """An uncertain optimum needs a vertex. One that was accepted is lost only to a proof."""
        checker, crossover, interior = self.checker, self.options.crossover, self.checker.best
        budget = self._budget
        if is_required := crossover == "on" or not checker.has_optimum:
            budget = math.inf
        elif crossover == "off":
            if not self._needs_confirming(interior):
                return Stop(Status.OPTIMAL)
            budget *= CONFIRMATION_SHARE
        stop = self._pivot(guess, budget, folded) if self._can_pivot else Stop(Status.MEMORY_LIMIT)
        if stop.status is Status.OPTIMAL and crossover == "off":
            checker.prefer(interior)
        if stop.status.is_verdict or not checker.has_optimum:
            return stop
        cause = stop.message or MESSAGES[stop.status]
        why = f"this optimum is not a vertex, as crossover stopped: {cause}"
        return Stop(stop.status if is_required else Status.OPTIMAL, why * (crossover != "off"))

    def _needs_confirming(self, interior: Solution) -> bool:
        """An interior point cannot tell a tiny optimum from 0, nor whether it misses a row because
        the tolerance is loose or because the model is infeasible.
        """
        assert interior.residuals is not None
        if interior.residuals.primal > DEFAULT_TOLERANCE:
            return self.monitor.barrier_work < LEAST_BUDGET
        size = abs(interior.objective or 0) / self.checker.evaluator.scales.objective
        is_nil = size < NIL and self.monitor.barrier_work > BRIEF_RUN
        return size < TINY and not is_nil and bool(self.checker.model.c.any())

    def _without_presolve(self) -> Stop:
        self.monitor.tell(Restarted("with the simplex method, on the model as it stands"))
        return find_vertex(self.checker, None, None, WorkLimit(self.monitor))

    def _pivot(self, start: Start, budget: float = math.inf, folded: Folded | None = None) -> Stop:
        limit = WorkLimit(self.monitor, budget)
        return find_vertex(self.checker, self.presolved, start, limit, folded)

    @property
    def _may_turn_to_the_simplex(self) -> bool:
        return self.options.linear_solver == "auto" and self._can_pivot

    @property
    def _can_pivot(self) -> bool:
        """Pivoting ends on the original model, which may be far larger than the barrier's."""
        return has_memory(simplex_bytes(self.checker.model.A))

    @property
    def _budget(self) -> float:
        return BUDGET_RATIO * self.monitor.barrier_work + LEAST_BUDGET

    @property
    def _size(self) -> int:
        A = self.checker.model.A
        return A.nnz + sum(A.shape)
