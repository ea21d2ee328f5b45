"""Branch and bound in slices, between which the search reports and the limits act.

Each thread has a tree of its own, on a fork of the run. Between slices the trees pass on their
solutions and pseudocosts, and the best open nodes are shared out among them.
"""

from __future__ import annotations

import math
from enum import Enum, auto
from functools import partial
from itertools import permutations

from ..arrays import Vector
from ..runtime.checkpoints import LimitReached
from ..runtime.machine import require_memory
from ..solution import Status
from ._tree import Tree
from .heuristics.schedule import Schedule
from .jobs import Job
from .run import Run

# Work is in counted nanoseconds. A slice has the work of this many nodes, within these limits.
SLICE_NODES, SHORTEST_SLICE, LONGEST_SLICE = 8, 2e7, 4e8
# Another tree is started once each has had this much work and has these open nodes.
WORK_PER_TREE, NODES_PER_TREE, MOST_TREES = 3e7, 2, 16
# There is no restart once the trees have had this multiple of the earlier work.
YOUNG_TREE = 3
# A search is hard once a stretch of this much work in the trees closes under this share of the gap.
TRIAL_WORK, TRIAL_SHARE = 3e8, 0.6
# The share of the main tree's work that goes to heuristics: with a solution, and with none.
HEURISTIC_SHARE = 0.15, 0.4
# The search stops unless there is memory for the trees to grow by this share, and by these bytes.
GROWTH = 0.5, 2e7


class Ending(Enum):
    DONE = auto()
    MANY_FIXED = auto()
    TOO_HARD = auto()
    """For the light cuts that it has had."""


def branch(run: Run, heuristics: Schedule, enough_fixed: float) -> Ending:
    task, tally, trees = run.task, run.task.tally, Trees(run)
    earlier = tally.nodes - 1 if task.is_main else 0  # The tree counts the root again.
    young_until = run.work + YOUNG_TREE * task.work
    first_bound, trial_until = run.bound, run.work + TRIAL_WORK
    while trees.open_nodes and not task.is_over:
        if (nodes_left := task.most_nodes - earlier - trees.nodes) <= 0:
            if task.is_main:
                raise LimitReached(Status.NODE_LIMIT)
            break
        try:
            trees.run_a_slice(heuristics.free_threads, int(min(nodes_left, 2**40)))
        finally:
            if task.is_main:
                tally.nodes, tally.open_nodes = earlier + max(trees.nodes, 1), trees.open_nodes
        run.report(trees.bound)
        if run.is_closed or not trees.open_nodes:
            break
        if run.work < young_until and run.fixed_share > enough_fixed:
            return Ending.MANY_FIXED
        if run.work > trial_until and not (task.is_hard or task.is_heuristic):
            if not run.bound - first_bound > TRIAL_SHARE * (task.incumbent.objective - first_bound):
                task.is_hard = True
                return Ending.TOO_HARD
            first_bound, trial_until = run.bound, run.work + TRIAL_WORK
        require_memory(GROWTH[0] * trees.size_in_bytes + GROWTH[1])
        heuristics.keep_pace(HEURISTIC_SHARE[task.incumbent.x is None], is_at_root=False)
    return Ending.DONE


class Trees:
    def __init__(self, run: Run) -> None:
        self._first_work, self._runs, self._trees = run.work, [run], [_tree_for(run)]
        self._trees[0].add_root(run.bound - run.program.model.constant)

    @property
    def bound(self) -> float:
        return min(tree.bound for tree in self._trees) + self._runs[0].program.model.constant

    @property
    def nodes(self) -> int:
        return sum(tree.nodes for tree in self._trees)

    @property
    def open_nodes(self) -> int:
        return sum(tree.open_nodes for tree in self._trees)

    @property
    def size_in_bytes(self) -> float:
        return sum(tree.size_in_bytes for tree in self._trees)

    def run_a_slice(self, threads: int, most_nodes: int) -> None:
        main, jobs = self._runs[0], list[Job]()
        self._add_a_tree_if_due(threads)
        count = min(threads, len(self._trees), most_nodes)
        self._share_out(count)
        work, nodes = self._slice_work(count), most_nodes // count
        try:
            for fork, tree in zip(self._runs[1:count], self._trees[1:count], strict=True):
                fork.adopt(main)
                jobs.append(Job(fork, partial(_advance, tree, work, nodes)))
            self._trees[0].run(work, nodes)
            for job in jobs:
                job.deliver(main)
        finally:
            for job in jobs:
                job.abandon(main)
        for learner, teacher in permutations(self._runs, 2):
            learner.worker.pseudocosts.learn_from(teacher.worker.pseudocosts)
        for run in self._runs:
            run.worker.pseudocosts.forget_news()

    def _slice_work(self, count: int) -> float:
        """A lone tree waits for no other, and should soon notice that a thread has come free."""
        if count == 1:
            return SHORTEST_SLICE
        per_node = (self._runs[0].work - self._first_work) / max(self._trees[0].nodes, 1)
        return min(max(SLICE_NODES * per_node, SHORTEST_SLICE), LONGEST_SLICE)

    def _add_a_tree_if_due(self, threads: int) -> None:
        """With no bound, a node may need a search of its own, which only the main run can make."""
        main, count = self._runs[0], len(self._trees)
        is_big = self.open_nodes >= NODES_PER_TREE * count
        is_big &= main.work - self._first_work >= WORK_PER_TREE * count
        if count < min(threads, MOST_TREES) and is_big and main.bound > -math.inf:
            self._runs.append(main.fork(next(main.tree_numbers)))
            self._trees.append(_tree_for(self._runs[-1]))

    def _share_out(self, count: int) -> None:
        """Among the first trees, which are those that will run."""
        for idle in self._trees[count:]:
            idle.suspend()
            idle.share_with(self._trees[0], is_idle=True)
        for giver, taker in permutations(self._trees[:count], 2):
            giver.share_with(taker, is_idle=False)


def _tree_for(run: Run) -> Tree:
    def is_empty(lower: Vector, upper: Vector) -> bool:
        return run.task.is_empty_box(run.program.within(lower, upper))

    return Tree(run.worker, run.separation, is_empty)


def _advance(tree: Tree, work: float, most_nodes: int, fork: Run) -> None:
    tree.run(work, most_nodes)
