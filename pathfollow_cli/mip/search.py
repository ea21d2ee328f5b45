"""Branch and cut on one program: presolve, the root, and the tree.

A search begins with light cuts, and goes back to the root for thorough ones if the tree makes
little headway. It goes back to presolve once it has fixed many columns, and calls itself for the
small programs of some heuristics. Each passes its points up to the incumbent.
"""

from __future__ import annotations

import math

from ..events import Reformulated
from ._worker import State
from .heuristics.schedule import Schedule
from .presolving import Reduced, presolve
from .program import IntegerProgram
from .root import solve_root, strengthen_root
from .run import Run
from .sets import with_convex_hulls
from .task import Hints, Task, setup_work
from .trees import Ending, branch

# A run ends in a restart once it has fixed this share of the integer columns, or in the tree twice
# this share.
RESTART_SHARE, MOST_RESTARTS = 0.12, 15


def search(program: IntegerProgram, task: Task, hints: Hints | None = None) -> float:
    """Returns a bound: no solution of the program is better than both that and the incumbent."""
    hints, restarts, bound, whole = hints or Hints(), 0, -math.inf, Reduced(program)
    while True:
        task.earlier_work += setup_work(program)
        reduced = Reduced(program)
        if task.presolves:
            if (presolved := presolve(program, is_brief=task.is_heuristic)) is None:
                return math.inf
            reduced = presolved
        if task.is_main and reduced.steps:
            A, how = reduced.program.model.A, "restarted" if restarts else "presolved"
            task.tally.monitor.tell(Reformulated(how, *A.shape, A.nnz))
        program = reduced.program if restarts else with_convex_hulls(reduced.program)
        whole = Reduced(program, whole.steps + reduced.steps)
        run = Run(whole, task, hints.after(reduced), bound)
        enough_fixed = RESTART_SHARE if task.presolves and restarts < MOST_RESTARTS else math.inf
        if not _ends_in_a_restart(run, enough_fixed, is_first=not restarts):
            return run.bound
        program, hints, restarts, bound = run.what_is_left(), run.hints, restarts + 1, run.bound


def _ends_in_a_restart(run: Run, enough_fixed: float, *, is_first: bool) -> bool:
    task = run.task
    task.present_work = lambda: run.work
    try:
        with Schedule(run, search) as heuristics:
            is_open = solve_root(run, heuristics, enough_fixed, is_first=is_first)
            while is_open and run.fixed_share <= enough_fixed:
                ending = branch(run, heuristics, 2 * enough_fixed)
                if ending is Ending.TOO_HARD:
                    is_open = strengthen_root(run, heuristics, enough_fixed)
                else:
                    is_open = ending is Ending.MANY_FIXED and run.solve() is not State.PRUNED
            return is_open and not task.is_over
    finally:
        task.earlier_work, task.present_work = task.work, float
