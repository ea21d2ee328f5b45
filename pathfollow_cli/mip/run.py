"""A *run* is a search between two restarts: one program, and the kernels that work on it."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ..arrays import Vector
from ..options import Options
from ..runtime.checkpoints import LimitReached
from ..runtime.monitor import Monitor
from ._domain import Domain
from ._problem import Problem
from ._shared import Shared, Verdict
from ._worker import State, Worker
from .cuts.separators import separation_for
from .first_relaxation import first_relaxation
from .heuristics._diving import Diving
from .program import IntegerProgram, Row
from .task import Hints, Offer, PresolveFailed, Task


class Run:
    """Its objectives and its `bound` include the program's constant, which the kernels' do not."""

    worker: Worker
    """There is none before `relax`."""

    def __init__(self, program: IntegerProgram, task: Task, offer: Offer, hints: Hints) -> None:
        self.program, self.task, self._pass_up, self._hints = program, task, offer, hints
        self.problem = Problem(program)
        self.domain, self.shared = Domain(self.problem), Shared(self.problem, self.offer)
        self.separation, self.diving = separation_for(self.problem), Diving()
        self.seed, self.bound, self.sub_work = task.tally.options.seed % 2**20, -math.inf, 0.0
        self._pivots: int | None = None
        """As many as the monitor has been told of."""
        self._take_incumbent(hints.solution)

    @property
    def work(self) -> float:
        return self.sub_work + (0 if self._pivots is None else self._root_work + self.worker.work)

    @property
    def is_over_budget(self) -> bool:
        return self.task.work + self.work > self.task.budget

    @property
    def fixed_share(self) -> float:
        """Of the integer columns, at the root."""
        (lower, upper), integer = self.shared.bounds, self.program.integer
        return float((lower == upper)[integer].mean()) if integer.any() else 0.0

    @property
    def hints(self) -> Hints:
        return Hints(self.shared.solution, self.worker.pseudocosts.table)

    def relax(self) -> None:
        row_lower, row_upper = self.problem.sides
        model, tally = (
            replace(self.program.model, row_lower=row_lower, row_upper=row_upper),
            self.task.tally,
        )
        monitor = tally.monitor if self.task.is_main else Monitor(Options(), tally.incumbent.relay)
        before = monitor.barrier_work
        try:
            lp = first_relaxation(model, tally.options, monitor)
        except LimitReached as limit:
            raise LimitReached(tally.monitor.must_stop() or limit.status) from None
        self._root_work = monitor.barrier_work - before
        self.worker, self._pivots = (
            Worker(self.shared, self.domain, lp, self.seed),
            lp.tableau.pivots,
        )
        if self._hints.pseudocosts is not None:
            self.worker.pseudocosts.start_from(self._hints.pseudocosts)

    def solve(self) -> State:
        """The root's relaxation. It counts as pruned once the gap is closed."""
        state = self.worker.solve_root()
        bound = self.shared.rounded_up(self.worker.relaxation.bound) + self.program.model.constant
        if not self.prove(math.inf if state is State.PRUNED else bound):
            return State.PRUNED
        return State.STOPPED if self.is_over_budget else state

    def prove(self, bound: float) -> bool:
        """Record a bound, and let the limits act. Returns whether the gap is still open."""
        self.bound, tally = max(self.bound, bound), self.task.tally
        if self._pivots is not None:
            pivots = self.worker.relaxation.lp.tableau.pivots
            tally.monitor.pivots, self._pivots = (
                tally.monitor.pivots + pivots - self._pivots,
                pivots,
            )
        if self.task.is_main:
            tally.proved = max(tally.proved, self.bound)
            tally.cuts = 0 if self._pivots is None else self.worker.relaxation.cut_count
        if is_open := self.bound < self.task.incumbent.good_enough:
            tally.checkpoint()
        return is_open

    def offer(self, x: Vector, source: str, is_optimal: bool) -> Verdict:
        task, best = self.task, self.task.incumbent.objective
        verdict = self._pass_up(x, source, is_optimal)
        if task.incumbent.objective < best:
            self._take_incumbent(x)
        is_all_fixed = source == "presolve" or (source == "branching" and not is_optimal)
        if is_all_fixed and verdict is not Verdict.ACCEPTED and task.is_main and task.presolves:
            raise PresolveFailed
        return verdict

    def what_is_left(self) -> IntegerProgram:
        """With the root's bounds, and its tight cuts as rows. Call this after `solve`."""
        self.separation.drop_all_slack(self.worker)
        cuts = [
            Row(columns, values, -math.inf, side)
            for columns, values, side in self.separation.rows_in_use(self.worker)
        ]
        program, model, (lower, upper) = self.program, self.program.model, self.shared.bounds
        is_taken = program.integer | ((lower == 0) & (upper == 0))
        lower, upper = (
            np.where(is_taken, lower, model.lower),
            np.where(is_taken, upper, model.upper),
        )
        if not self.domain.checks_debug_solution:
            program = replace(program, debug_solution=None)
        return program.within(lower, upper).with_rows(cuts)

    def _take_incumbent(self, x: Vector | None) -> None:
        incumbent, constant = self.task.incumbent, self.program.model.constant
        if incumbent.x is not None:
            self.shared.improve(incumbent.objective - constant, incumbent.good_enough - constant, x)
