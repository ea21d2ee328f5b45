"""The work on the root of a run: a first solution, the relaxation, cuts, and heuristics."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..runtime.checkpoints import LimitReached
from ..solution import Status
from ._shared import Verdict
from ._worker import State
from .heuristics.schedule import Schedule
from .propagation._probing import probe
from .run import Run


class Effort(NamedTuple):
    """For the cuts. A round *stalls* if it gains too small a share of what all have gained, and of
    the gap that is left.
    """

    rounds: int
    least_share: float
    stalls: int
    """They end after this many in succession, or after `CHEAP_STALLS` if those are cheap."""
    separation: float
    """A factor on the work of each separator."""


BRIEF, LIGHT, THOROUGH = Effort(6, 0.02, 2, 1), Effort(30, 0.01, 3, 1), Effort(150, 0.002, 3, 10)
# Work is in counted nanoseconds. Thorough cuts may stall this often within this much of it.
CHEAP_STALLS, CHEAP_WORK = 10, 1e8
# In the test for a stall, the gap that is left counts this many times.
LEFT_WEIGHT = 2
# The cuts end once they have had this work, and this multiple of the first relaxation's.
CUT_WORK = 4e9, 3
# A program is taken to be hard at once if its root has had this much work.
LONG_ROOT = 5e8
# The share of the root's work that goes to heuristics: during the cuts, and once more after them.
HEURISTIC_SHARE = 0.3, 0.7


def solve_root(run: Run, heuristics: Schedule, enough_fixed: float, *, is_first: bool) -> bool:
    """Returns whether anything is left to do. It ends early once enough columns are fixed."""
    task = run.task
    probe(run.domain, np.empty(0, np.int32), 0)
    if run.domain.is_infeasible:
        run.report(math.inf)
        return False
    if not len(run.program.integer):
        if run.offer(np.empty(0), "presolve", True, is_only=True) is not Verdict.REJECTED:
            run.report(math.inf)
        return False
    if task.is_main and is_first:
        if task.most_nodes < 1:
            raise LimitReached(Status.NODE_LIMIT)
        heuristics.before_the_relaxation()
        task.tally.nodes = max(task.tally.nodes, 1)
    run.relax(heuristics.free_threads)
    heuristics.after_the_relaxation()
    if run.solve() is State.SOLVED:
        run.first_work += run.worker.work
        if is_first:
            task.first_bound = run.bound
    return strengthen_root(run, heuristics, enough_fixed)


def strengthen_root(run: Run, heuristics: Schedule, enough_fixed: float) -> bool:
    """By cuts, and then by heuristics. Returns whether anything is left to do."""
    if run.solve() is State.SOLVED:
        _cut(run, heuristics, enough_fixed)
    if run.solve() is State.SOLVED and run.fixed_share <= enough_fixed:
        run.separation.drop_all_slack(run.worker)
        heuristics.catch_up(HEURISTIC_SHARE[1], lambda: run.fixed_share > enough_fixed)
    return run.solve() is not State.PRUNED


def _cut(run: Run, heuristics: Schedule, enough_fixed: float) -> None:
    task, relaxation, stalls = run.task, run.worker.relaxation, 0
    progress_at = heuristics.others_work
    until = progress_at + CUT_WORK[0] + CUT_WORK[1] * run.first_work
    for done in range(THOROUGH.rounds):
        task.is_hard |= task.work > LONG_ROOT
        effort = BRIEF if task.is_heuristic else THOROUGH if task.is_hard else LIGHT
        is_cheap = effort is THOROUGH and heuristics.others_work - progress_at < CHEAP_WORK
        if stalls >= (CHEAP_STALLS if is_cheap else effort.stalls):
            return
        if done >= effort.rounds or heuristics.others_work > until:
            return
        heuristics.keep_pace(HEURISTIC_SHARE[0], is_at_root=True)
        if run.solve() is not State.SOLVED or run.fixed_share > 2 * enough_fixed:
            return
        before = relaxation.bound
        with_dense = stalls > 0 or effort is not THOROUGH
        added = run.separation.at_root(run.worker, effort.separation, with_dense)
        if with_dense and not added:
            return
        if run.solve() is not State.SOLVED:
            return
        gained = relaxation.bound + run.program.model.constant - task.first_bound
        left = task.incumbent.objective - task.first_bound - gained
        least = effort.least_share * max(min(gained, LEFT_WEIGHT * left), 0)
        stalls += 1
        if relaxation.bound - before > least + 1e-7 * (1 + abs(before)):
            stalls, progress_at = 0, heuristics.others_work
