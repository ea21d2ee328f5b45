"""Branch and cut on one program: presolve, the root, and the tree.

A search goes back to presolve once it has fixed many columns, and calls itself for the small
programs of some heuristics. Each passes its points up, and so in the end to the incumbent.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ..arrays import Vector
from ..events import Reformulated
from ..runtime.checkpoints import LimitReached
from ..runtime.machine import require_memory
from ..solution import Status
from ._tree import Tree
from ._worker import State
from .heuristics.rens import roundings
from .heuristics.rins import agreement
from .presolving import Reduced, presolve
from .program import IntegerProgram
from .root import solve_root
from .run import Run
from .sets import with_convex_hulls
from .task import Hints, Offer, Task

# Work is in counted nanoseconds. The tree reports, and looks at the limits, after each slice.
SLICE = 2e7
# The work of setting up a run, in all and for each entry.
SETUP_WORK = 2e6, 1000
# A run ends in a restart once it has fixed this share of the integer columns. In the tree the share
# is twice that, and the tree must have had no more than this multiple of the earlier work.
RESTART_SHARE, MOST_RESTARTS, YOUNG_TREE = 0.12, 15, 3
# A sub-search needs this share of the integer columns fixed. It has these nodes, and this work in
# all and as a share of its caller's. In the tree, sub-searches get this share of all the work.
LEAST_FIXED, SUB_NODES, SUB_WORK, SUB_SEARCH_SHARE = 0.3, 500, (2e7, 1.0), 0.15
# The tree stops unless there is memory for it to grow by this share, and by these bytes.
GROWTH = 0.5, 2e7


def search(program: IntegerProgram, task: Task, offer: Offer, hints: Hints | None = None) -> float:
    """Returns a bound: no solution of the program is better than both that and the incumbent."""
    hints, restarts, bound = hints or Hints(), 0, -math.inf
    while True:
        task.work += SETUP_WORK[0] + SETUP_WORK[1] * program.model.A.nnz
        reduced = (
            presolve(program, is_brief=task.is_heuristic) if task.presolves else Reduced(program)
        )
        if reduced is None:
            return math.inf
        if task.is_main and reduced.steps:
            A, how = reduced.program.model.A, "restarted" if restarts else "presolved"
            task.tally.monitor.tell(Reformulated(how, *A.shape, A.nnz))
        program = reduced.program if restarts else with_convex_hulls(reduced.program)
        offer = _through(reduced, offer)
        run = Run(program, task, offer, hints.after(reduced))
        run.bound = bound
        enough_fixed = RESTART_SHARE if task.presolves and restarts < MOST_RESTARTS else math.inf
        is_open = solve_root(run, (_rens, _rins), enough_fixed, is_first=not restarts)
        if is_open and run.fixed_share <= enough_fixed:
            is_open = _branch(run, 2 * enough_fixed) and run.solve() is not State.PRUNED
        task.work += run.work
        if not is_open or task.work > task.budget:
            return run.bound
        program, hints, restarts, bound = run.what_is_left(), run.hints, restarts + 1, run.bound


def _through(reduced: Reduced, offer: Offer) -> Offer:
    return lambda x, source, is_optimal: offer(reduced.restore(x), source, is_optimal)


def _branch(run: Run, enough_fixed: float) -> bool:
    """Returns whether it has stopped for a restart."""
    task, tally, constant = run.task, run.task.tally, run.program.model.constant

    def is_empty(lower: Vector, upper: Vector) -> bool:
        return task.is_empty_box(run.program.within(lower, upper))

    tree = Tree(run.worker, run.separation, run.diving, run.bound - constant, is_empty)
    earlier = tally.nodes - 1 if task.is_main else 0  # The tree counts the root again.
    most_nodes = int(min(task.most_nodes - earlier, 2**62))
    young_until, tried_at, due = run.work + YOUNG_TREE * (task.work + run.work), math.inf, 0.0
    while tree.open_nodes and not run.is_over_budget:
        if tree.nodes >= most_nodes:
            if task.is_main:
                raise LimitReached(Status.NODE_LIMIT)
            break
        try:
            tree.run(SLICE, most_nodes)
        finally:
            if task.is_main:
                tally.nodes, tally.open_nodes = earlier + max(tree.nodes, 1), tree.open_nodes
        if not run.prove(tree.bound + constant) or not tree.open_nodes:
            break
        if run.work < young_until and run.fixed_share > enough_fixed:
            return True
        require_memory(GROWTH[0] * tree.size_in_bytes + GROWTH[1])
        is_due = run.shared.best < tried_at or tree.nodes >= due
        if is_due and run.sub_work < SUB_SEARCH_SHARE * run.work:
            tried_at, due = run.shared.best, 1.5 * tree.nodes
            (_rens if run.shared.solution is None else _rins)(run)
    return False


def _rens(run: Run) -> None:
    point = run.worker.relaxation.point
    _search_within(run, "RENS", *roundings(run.program.integer, *run.shared.bounds, point))


def _rins(run: Run) -> None:
    if (solution := run.shared.solution) is not None:
        point, integer = run.worker.relaxation.point, run.program.integer
        _search_within(run, "RINS", *agreement(integer, *run.shared.bounds, point, solution))


def _search_within(run: Run, name: str, lower: Vector, upper: Vector) -> None:
    integer = run.program.integer
    fixed, count = np.count_nonzero((lower == upper) & integer), np.count_nonzero(integer)
    if run.task.is_heuristic or not LEAST_FIXED * count <= fixed < count:
        return
    budget = SUB_WORK[0] + SUB_WORK[1] * (run.work - run.sub_work)
    task = Task(run.task.tally, run.task.incumbent, budget=budget, most_nodes=SUB_NODES)
    part = replace(run.program.within(lower, upper), debug_solution=None)
    search(part, task, lambda x, _, is_optimal: run.offer(x, name, is_optimal), run.hints)
    run.sub_work += task.work
