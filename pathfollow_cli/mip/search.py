"""Branch and cut on one program: presolve, the root with its cuts and heuristics, and the tree.

A search calls itself: to restart once the root has fixed many columns, and for the small programs
of some heuristics. Each passes its points up to the one that called it, and so to the incumbent.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Vector, where
from ..events import Reformulated
from ..runtime.checkpoints import LimitReached
from ..runtime.machine import require_memory
from ..solution import Status
from ._domain import Domain
from ._problem import Problem
from ._shared import Shared, Verdict
from ._tree import Tree
from ._worker import State, Worker
from .cuts.separators import separation_for
from .heuristics._diving import Diving
from .heuristics._jump import FeasibilityJump
from .heuristics._rounding import round_and_propagate
from .heuristics.rens import roundings
from .heuristics.rins import agreement
from .incumbent import Incumbent
from .presolving import Reduced, presolve
from .program import IntegerProgram, Row
from .propagation._probing import probe
from .root import at_the_logicals, first_relaxation
from .sets import with_convex_hulls
from .tally import Tally

Offer = Callable[[Vector, str, bool], Verdict]
"""Takes a point, what found it, and whether its continuous part is optimal for the rest."""

# Work is in counted nanoseconds. The tree reports and looks at the limits after each slice.
SLICE = 2e7
# The feasibility jump gets this much: in all, and for each entry.
JUMP_WORK = 1e6, 300
# The most rounds of cuts, in a whole search and in a heuristic's. They end sooner, after some in
# succession that each close under this share of what all have closed.
CUT_ROUNDS, SUB_CUT_ROUNDS, STALLED_ROUNDS, LEAST_PROGRESS = 60, 8, 3, 0.005
# Each dive at the root gets this share of the work so far, and this much besides.
ROOT_DIVES, DIVE_SHARE, DIVE_WORK = 4, 0.2, 2e6
# The root is restarted if it has fixed this share of the integer columns.
RESTART_SHARE, MOST_RESTARTS = 0.15, 5
# A sub-search needs this share of the integer columns fixed. It has these nodes, and this work in
# all and as a share of its caller's. In the tree, sub-searches get this share of all the work.
LEAST_FIXED, SUB_NODES, SUB_WORK, SUB_SEARCH_SHARE = 0.3, 500, (2e7, 1.0), 0.15
# The work of setting up a search, in all and for each entry.
SETUP_WORK = 2e6, 1000
# The tree stops unless there is memory for it to grow by this share, and by these bytes.
GROWTH = 0.5, 2e7


class PresolveFailed(Exception):  # An outcome, on which the search is repeated without presolve.
    """The reduced program is unbounded, or has a solution that the model does not."""


@dataclass
class Task:
    """What a search is for. One with a budget is a heuristic: it reports nothing, and proves
    nothing about the model.
    """

    tally: Tally
    incumbent: Incumbent
    presolves: bool
    is_empty_box: Callable[[IntegerProgram], bool] = lambda program: False
    """Is asked about a part whose relaxation is unbounded, and raises if that has a solution."""
    budget: float = math.inf
    most_nodes: float = math.inf
    is_main: bool = False
    work: float = 0.0


def search(program: IntegerProgram, task: Task, offer: Offer, guide: Vector | None = None) -> float:
    """Returns a bound: no solution of the program is better than both that and the incumbent.

    The guide is the best solution so far, if there is one in the program's columns.
    """
    for restarts in range(MOST_RESTARTS + 1):
        rounds = 1 if task.budget < math.inf else 4
        reduced = presolve(program, rounds) if task.presolves else Reduced(program)
        task.work += SETUP_WORK[0] + SETUP_WORK[1] * program.model.A.nnz
        if reduced is None:
            return math.inf
        if task.is_main and reduced.steps:
            A = reduced.program.model.A
            how = "restarted" if restarts else "presolved"
            task.tally.monitor.tell(Reformulated(how, *A.shape, A.nnz))
        offer = _through(reduced, offer)
        run = _Search(
            with_convex_hulls(reduced.program) if not restarts else reduced.program, task, offer
        )
        run.take_incumbent(None if guide is None else reduced.project(guide))
        try:
            if not run.solve_root(is_restart=restarts > 0):
                return run.bound
            if not (task.presolves and restarts < MOST_RESTARTS and run.is_worth_restarting()):
                return run.branch()
        finally:
            task.work += run.work
        program, guide = run.what_is_left(), run.shared.solution
    raise AssertionError("the last run does not restart")


def _through(reduced: Reduced, offer: Offer) -> Offer:
    return lambda x, source, is_optimal: offer(reduced.restore(x), source, is_optimal)


class _Search:
    def __init__(self, program: IntegerProgram, task: Task, offer: Offer) -> None:
        self._program, self._task, self._pass_up = program, task, offer
        self._tally, self._seed = task.tally, task.tally.options.seed % 2**20
        self._problem = Problem(program)
        self._domain, self.shared = Domain(self._problem), Shared(self._problem, self._offer)
        self._constant = program.model.constant
        self._worker: Worker | None = None
        self._diving, self._pivots, self._sub_work = Diving(), 0, 0.0
        self._separation = separation_for(self._problem)
        self.bound = -math.inf

    @property
    def work(self) -> float:
        return self._sub_work + (self._worker.work if self._worker else 0)

    def take_incumbent(self, x: Vector | None) -> None:
        incumbent = self._task.incumbent
        if incumbent.x is not None:
            best, enough = incumbent.objective, incumbent.good_enough
            self.shared.improve(best - self._constant, enough - self._constant, x)

    def solve_root(self, *, is_restart: bool) -> bool:
        """Returns whether there is anything left to do."""
        program, task = self._program, self._task
        probe(self._domain, np.empty(0, np.int32), 0)
        if self._domain.is_infeasible:
            return self._prove(math.inf)
        if not len(program.integer):
            is_refuted = self._offer(np.empty(0), "presolve", True) is not Verdict.ACCEPTED
            if is_refuted and task.is_main and task.presolves:
                raise PresolveFailed
            return self._prove(math.inf)
        if task.is_main and self._tally.nodes >= task.most_nodes and not is_restart:
            raise LimitReached(Status.NODE_LIMIT)
        if task.incumbent.x is None and task.is_main and not is_restart:
            jump = FeasibilityJump(self._domain, self._seed)
            if (x := jump.run(JUMP_WORK[0] + JUMP_WORK[1] * program.model.A.nnz)) is not None:
                self._offer(x, "feasibility jump", False)

        sides = dict(zip(("row_lower", "row_upper"), self._problem.sides, strict=True))
        model = replace(program.model, **sides)
        if task.is_main:
            lp = first_relaxation(model, self._tally.options, self._tally.monitor)
        else:
            lp = at_the_logicals(model)
        self._worker, self._pivots = (
            Worker(self.shared, self._domain, lp, self._seed),
            lp.tableau.pivots,
        )
        self._tally.nodes += task.is_main and not is_restart
        if self._solve() is State.SOLVED:
            self._round()
            self._cut()
        for heuristic in (self._round, *[self._dive] * ROOT_DIVES, self._rens, self._rins):
            if self._solve() is not State.SOLVED or self.is_worth_restarting():
                break
            heuristic()
        return self._solve() is not State.PRUNED

    def is_worth_restarting(self) -> bool:
        (lower, upper), integer = self.shared.bounds, self._program.integer
        return (
            bool((lower == upper)[integer].sum() > RESTART_SHARE * integer.sum())
            and self._task.presolves
        )

    def what_is_left(self) -> IntegerProgram:
        """With the root's bounds, and its cuts as rows."""
        assert self._worker
        self._separation.drop_all_slack(self._worker)
        cuts = self._separation.rows_in_use(self._worker)
        model, integer, (lower, upper) = (
            self._program.model,
            self._program.integer,
            self.shared.bounds,
        )
        is_taken = integer | (lower == upper)
        left = self._program.within(
            np.where(is_taken, lower, model.lower), np.where(is_taken, upper, model.upper)
        )
        if not self._domain.checks_debug_solution:
            left = replace(left, debug_solution=None)
        return left.with_rows(
            [Row(columns, values, -np.inf, side) for columns, values, side in cuts]
        )

    def branch(self) -> float:
        assert self._worker
        task, tally, worker = self._task, self._tally, self._worker
        tree = Tree(
            worker, self._separation, self._diving, self.bound - self._constant, self._is_empty
        )
        # The tree's first node is the root again, which has been counted.
        before, tried_at, due = tally.nodes - 1 if task.is_main else 0, math.inf, 0
        most_nodes = int(min(task.most_nodes - before, 2**62))
        try:
            while tree.open_nodes and task.work + self.work < task.budget:
                if tree.nodes >= most_nodes:
                    if task.is_main:
                        raise LimitReached(Status.NODE_LIMIT)
                    break
                tree.run(SLICE, most_nodes)
                if task.is_main:
                    tally.nodes, tally.open_nodes = max(before + tree.nodes, 1), tree.open_nodes
                self._prove(tree.bound + self._constant)
                require_memory(GROWTH[0] * tree.size_in_bytes + GROWTH[1])
                is_due = self.shared.best < tried_at or tree.nodes >= due
                if tree.open_nodes and is_due and self._sub_work < SUB_SEARCH_SHARE * self.work:
                    tried_at, due = self.shared.best, 1.5 * tree.nodes
                    self._rins() if self.shared.solution is not None else self._rens()
        finally:
            self.bound = max(self.bound, tree.bound + self._constant)
            if task.is_main:
                tally.proved = max(tally.proved, self.bound)
        return self.bound

    def _offer(self, x: Vector, source: str, is_optimal: bool) -> Verdict:
        best = self._task.incumbent.objective
        verdict = self._pass_up(x, source, is_optimal)
        if self._task.incumbent.objective < best:
            self.take_incumbent(x)
        is_last_resort = source == "branching" and not is_optimal
        if (
            is_last_resort
            and verdict is Verdict.REFUTED
            and self._task.is_main
            and self._task.presolves
        ):
            raise PresolveFailed
        return verdict

    def _is_empty(self, lower: Vector, upper: Vector) -> bool:
        return self._task.is_empty_box(self._program.within(lower, upper))

    def _prove(self, bound: float) -> bool:
        """Record a bound, and let the limits act. Returns whether the gap is still open."""
        self.bound, tally = max(self.bound, bound), self._tally
        if self._worker:
            pivots = self._worker.relaxation.lp.tableau.pivots
            tally.monitor.pivots, self._pivots = (
                tally.monitor.pivots + pivots - self._pivots,
                pivots,
            )
        if self._task.is_main:
            tally.proved = max(tally.proved, self.bound)
            tally.cuts = self._worker.relaxation.cut_count if self._worker else 0
        is_open = self.bound < self._task.incumbent.good_enough
        if is_open:
            tally.checkpoint()
        return is_open

    def _solve(self) -> State:
        """The root's relaxation. It counts as pruned once the gap is closed."""
        assert self._worker
        state, relaxation = self._worker.solve_root(), self._worker.relaxation
        bound = math.inf if state is State.PRUNED else self.shared.rounded_up(relaxation.bound)
        if not self._prove(bound + self._constant):
            return State.PRUNED
        return State.STOPPED if self._task.work + self.work > self._task.budget else state

    def _cut(self) -> None:
        assert self._worker
        relaxation, stalled = self._worker.relaxation, 0
        first = relaxation.bound
        for done in range(CUT_ROUNDS if self._task.budget == math.inf else SUB_CUT_ROUNDS):
            before = relaxation.bound
            if self._solve() is not State.SOLVED or not relaxation.fractional_count:
                return
            if not self._separation.at_root(self._worker) or self._solve() is not State.SOLVED:
                break
            least = LEAST_PROGRESS * (relaxation.bound - first) + 1e-9 * abs(first) + 1e-9
            stalled = 0 if relaxation.bound - before > least else stalled + 1
            if stalled >= STALLED_ROUNDS:
                break
            if done % 5 == 4:
                self._round()
        if self._solve() is State.SOLVED:
            self._separation.drop_all_slack(self._worker)

    def _round(self) -> None:
        """The columns that are furthest above their lower bounds go first, then the wholest."""
        assert self._worker
        x, columns = self._worker.relaxation.point, where(self._program.integer)
        heights = np.minimum(x - self.shared.bounds[0], 1)[columns]
        round_and_propagate(self._worker, x, columns[np.argsort(-heights, kind="stable")])

    def _dive(self) -> None:
        assert self._worker
        self._diving.run(self._worker, DIVE_SHARE * self.work + DIVE_WORK)

    def _rens(self) -> None:
        assert self._worker
        point = self._worker.relaxation.point
        self._search_within("RENS", *roundings(self._program.integer, *self.shared.bounds, point))

    def _rins(self) -> None:
        assert self._worker
        if (solution := self.shared.solution) is not None:
            point, integer = self._worker.relaxation.point, self._program.integer
            self._search_within("RINS", *agreement(integer, *self.shared.bounds, point, solution))

    def _search_within(self, name: str, lower: Vector, upper: Vector) -> None:
        integer = self._program.integer
        fixed = (lower == upper)[integer].sum()
        if self._task.budget < math.inf or not LEAST_FIXED * integer.sum() <= fixed < integer.sum():
            return
        budget = SUB_WORK[0] + SUB_WORK[1] * (self.work - self._sub_work)
        task = Task(self._tally, self._task.incumbent, True, budget=budget, most_nodes=SUB_NODES)
        part = replace(self._program.within(lower, upper), debug_solution=None)
        search(
            part,
            task,
            lambda x, _, is_optimal: self._offer(x, name, is_optimal),
            self.shared.solution,
        )
        self._sub_work += task.work
