"""A *run* is a search between two restarts: one program, and the kernels that work on it."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial
from itertools import count
from weakref import proxy

import numpy as np

from ..arrays import Vector
from ..options import Options
from ..runtime.checkpoints import LimitReached
from ..runtime.monitor import Monitor
from ..simplex._lp import LinearProgram
from ._domain import Domain
from ._problem import Problem
from ._shared import Shared, Verdict
from ._worker import State, Worker
from .cuts.separators import separation_for
from .first_relaxation import first_relaxation
from .presolving import Reduced
from .program import IntegerProgram, Row
from .tally import Tally
from .task import Hints, PresolveFailed, Task


class Run:
    """Its objectives and its `bound` include the program's constant, which the kernels' do not."""

    worker: Worker
    """There is none before `relax`."""

    def __init__(
        self, reduced: Reduced, task: Task, hints: Hints, bound: float, domain: Domain | None = None
    ) -> None:
        self.program, self.task, self.bound = reduced.program, task, bound
        self._reduced, self._hints = reduced, hints
        self.domain = domain or Domain(Problem(self.program))
        self.problem = self.domain.problem
        # With no cycle of references, its memory is freed as soon as it ends.
        self.shared = Shared(self.domain, partial(Run.offer, proxy(self)))
        self.separation, self.seed = separation_for(self.problem), task.tally.options.seed % 2**20
        self.is_relaxed = False
        self.first_work = self.other_work = 0.0
        """In counted nanoseconds: that of the first relaxation, and what the worker does not do."""
        self.sub_task: Task | None = None
        self.tree_numbers = count(1)
        """A fork names its cuts by its number, so no two that have a tree may share one."""
        self._counted_pivots = 0
        self._take_incumbent(hints.solution)

    @property
    def work(self) -> float:
        in_sub_task = 0 if self.sub_task is None else self.sub_task.work
        return self.other_work + in_sub_task + (self.worker.work if self.is_relaxed else 0)

    @property
    def fixed_share(self) -> float:
        """Of the integer columns, at the root."""
        (lower, upper), integer = self.shared.bounds, self.program.integer
        return float((lower == upper)[integer].mean()) if integer.any() else 0.0

    @property
    def hints(self) -> Hints:
        return Hints(self.shared.solution, self.worker.pseudocosts.table)

    def root_domain(self) -> Domain:
        return Domain(self.problem, self.shared.bounds)

    def relax(self, threads: int | None) -> None:
        row_lower, row_upper = self.problem.sides
        model = replace(self.program.model, row_lower=row_lower, row_upper=row_upper)
        tally = self.task.tally
        monitor = tally.monitor if self.task.is_main else Monitor(Options(), tally.incumbent.relay)
        before = monitor.barrier_work
        try:
            lp = first_relaxation(model, replace(tally.options, threads=threads), monitor)
        except LimitReached as limit:
            raise LimitReached(tally.monitor.must_stop() or limit.status) from None
        self.first_work = monitor.barrier_work - before
        self.other_work += self.first_work
        self._start_worker(lp)
        if self._hints.pseudocosts is not None:
            self.worker.pseudocosts.start_from(self._hints.pseudocosts)

    def solve(self) -> State:
        """The root's relaxation. It counts as pruned once the gap is closed."""
        state = self.worker.solve_root()
        bound = self.shared.rounded_up(self.worker.relaxation.bound) + self.program.model.constant
        self.report(math.inf if state is State.PRUNED else bound)
        return State.PRUNED if self.is_closed else State.STOPPED if self.task.is_over else state

    @property
    def is_closed(self) -> bool:
        return self.bound >= self.task.good_enough

    def report(self, bound: float = -math.inf) -> None:
        """Record a bound. Unless that closes the gap, tell the listener and let the limits act."""
        self.bound, tally = max(self.bound, bound), self.task.tally
        if self.is_relaxed:
            pivots = self.worker.relaxation.lp.tableau.pivots
            tally.monitor.pivots += pivots - self._counted_pivots
            self._counted_pivots = pivots
        if self.task.is_main:
            tally.proved = max(tally.proved, self.bound)
            tally.cuts = self.worker.relaxation.cut_count if self.is_relaxed else 0
        if not self.is_closed:
            tally.checkpoint()

    def offer(self, x: Vector, source: str, is_optimal: bool, is_only: bool = False) -> Verdict:
        """`is_only` says that every discrete column is fixed, so that there is no other point."""
        task, incumbent = self.task, self.task.incumbent
        best, work = incumbent.objective, incumbent.work
        verdict = task.offer(self._reduced.restore(x), source, is_optimal)
        if self.sub_task is None:
            self.other_work += incumbent.work - work
        if incumbent.objective < best:
            self._take_incumbent(x)
        if is_only and verdict is not Verdict.ACCEPTED and task.is_main and task.presolves:
            raise PresolveFailed
        return verdict

    def fork(self, number: int) -> Run:
        """A copy of the main run for another thread, which shares nothing that changes."""
        main = self.task.tally
        tally = Tally(main.incumbent.model, replace(main.options, threads=1), Monitor(Options()))
        tally.incumbent.adopt(main.incumbent)
        task = Task(tally, tally.incumbent, tally.incumbent.offer, self.task.presolves, True)
        fork = Run(self._reduced, task, Hints(self.shared.solution), self.bound, self.root_domain())
        fork.seed, fork.first_work = (self.seed + 7919 * number) % 2**20, self.first_work
        if self.is_relaxed:
            fork._start_worker(self.worker.relaxation.lp.clone())
            fork.worker.resemble(self.worker, number)
        return fork

    def adopt(self, other: Run) -> None:
        """The solution of a fork, or of the run that this is a fork of, if it is better."""
        if self.task.incumbent.adopt(other.task.incumbent):
            self._take_incumbent(other.shared.solution)

    def what_is_left(self) -> IntegerProgram:
        """With the root's bounds, and its tight cuts as rows. Call this after `solve`."""
        self.separation.drop_all_slack(self.worker)
        cuts = [
            Row(columns, values, -math.inf, side)
            for columns, values, side in self.separation.rows_in_use(self.worker)
        ]
        program = self.within(*self.shared.bounds)
        if not self.domain.checks_debug_solution:
            program = replace(program, debug_solution=None)
        return program.with_rows(cuts)

    def within(self, lower: Vector, upper: Vector) -> IntegerProgram:
        """A continuous column takes its new bounds only if they are 0, as a set may need."""
        program, model = self.program, self.program.model
        is_taken = program.integer | ((lower == 0) & (upper == 0))
        lower = np.where(is_taken, lower, model.lower)
        return program.within(lower, np.where(is_taken, upper, model.upper))

    def _start_worker(self, lp: LinearProgram) -> None:
        self.worker = Worker(self.shared, self.domain, lp, self.seed)
        self.is_relaxed, self._counted_pivots = True, lp.tableau.pivots

    def _take_incumbent(self, x: Vector | None) -> None:
        task, constant = self.task, self.program.model.constant
        if task.incumbent.x is not None:
            self.shared.improve(task.incumbent.objective - constant, task.good_enough - constant, x)
