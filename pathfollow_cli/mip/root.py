"""The work on the root of a run: a first solution, the relaxation, cuts, and heuristics."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import numpy as np

from ..arrays import where
from ..runtime.checkpoints import LimitReached
from ..solution import Status
from ._shared import Verdict
from ._worker import State
from .heuristics._jump import FeasibilityJump
from .heuristics._rounding import round_and_propagate
from .propagation._probing import probe
from .run import Run

# Work is in counted nanoseconds. The feasibility jump gets this much: in all, and for each entry.
JUMP_WORK = 1e6, 300
# The most rounds of cuts, in a whole search and in a heuristic's. They end sooner, after some in
# succession that each close under this share of what all have closed.
CUT_ROUNDS, SUB_CUT_ROUNDS, STALLED_ROUNDS, LEAST_PROGRESS = 60, 8, 3, 0.01
# Each dive, and each rounding, gets this share of the work so far, and this much besides.
DIVE_SHARE, ROUNDING_SHARE, DIVE_WORK = 0.3, 0.1, 2e6

Step = Callable[[Run], None]


def solve_root(
    run: Run, sub_searches: Sequence[Step], enough_fixed: float, *, is_first: bool
) -> bool:
    """Returns whether anything is left to do. It ends early once enough columns are fixed."""
    task, program = run.task, run.program
    probe(run.domain, np.empty(0, np.int32), 0)
    if run.domain.is_infeasible:
        return run.prove(math.inf)
    if not len(program.integer):
        is_settled = run.offer(np.empty(0), "presolve", True) is not Verdict.REJECTED
        return is_settled and run.prove(math.inf)
    if task.is_main and is_first:
        if task.most_nodes < 1:
            raise LimitReached(Status.NODE_LIMIT)
        if task.incumbent.x is None:
            _jump(run)
        task.tally.nodes = max(task.tally.nodes, 1)
    run.relax()
    steps = _round, _dive, lambda run: _cut(run, enough_fixed), _round, _dive, _dive, _dive
    for step in (*steps, *sub_searches):
        if run.solve() is not State.SOLVED or run.fixed_share > enough_fixed:
            break
        step(run)
    return run.solve() is not State.PRUNED


def _jump(run: Run) -> None:
    budget = JUMP_WORK[0] + JUMP_WORK[1] * run.program.model.A.nnz
    if (x := FeasibilityJump(run.domain, run.seed).run(budget)) is not None:
        run.offer(x, "feasibility jump", False)


def _cut(run: Run, enough_fixed: float) -> None:
    relaxation, stalled = run.worker.relaxation, 0
    first = relaxation.bound
    for done in range(SUB_CUT_ROUNDS if run.task.is_heuristic else CUT_ROUNDS):
        before = relaxation.bound
        if not (relaxation.fractional_count and run.separation.at_root(run.worker)):
            break
        if run.solve() is not State.SOLVED:
            return
        least = LEAST_PROGRESS * (relaxation.bound - first) + 1e-9 * (1 + abs(first))
        stalled = 0 if relaxation.bound - before > least else stalled + 1
        if stalled >= STALLED_ROUNDS or run.fixed_share > 2 * enough_fixed:
            break
        if done % 5 == 4:
            _round(run)
    if run.solve() is State.SOLVED:
        run.separation.drop_all_slack(run.worker)


def _round(run: Run) -> None:
    """The columns that are furthest above their lower bounds go first."""
    x, columns = run.worker.relaxation.point, where(run.program.integer)
    heights = np.minimum(x - run.shared.bounds[0], 1)[columns]
    order = columns[np.argsort(-heights, kind="stable")]
    round_and_propagate(run.worker, x, order, ROUNDING_SHARE * run.work + DIVE_WORK)


def _dive(run: Run) -> None:
    run.diving.run(run.worker, DIVE_SHARE * run.work + DIVE_WORK)
