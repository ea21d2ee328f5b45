"""Diving from the root's optimum. The tree makes its own dives from its nodes."""

from __future__ import annotations

import math

from .._worker import State
from ..run import Run
from ._diving import RULES, Diving
from .heuristic import Heuristic

# A call gets these counted nanoseconds, and a share of the work so far.
LEAST_BUDGET = 2e6


class Dive(Heuristic):
    """Each rule has one turn on a relaxation, and another once the bound has risen."""

    def __init__(self) -> None:
        self._calls, self._turns_left, self._bound = 0, int(RULES), -math.inf

    def is_possible(self, run: Run, is_at_root: bool) -> bool:
        return is_at_root and (self._turns_left > 0 or run.bound > self._bound)

    def least_work(self, run: Run) -> float:
        return 20.0 * run.program.model.A.nnz

    def __call__(self, run: Run) -> None:
        if run.bound > self._bound:
            self._bound, self._turns_left = run.bound, int(RULES)
        self._calls, self._turns_left = self._calls + 1, self._turns_left - 1
        if run.solve() is State.SOLVED:
            budget = LEAST_BUDGET + 1.5 * run.first_work + 1000 * run.program.model.A.nnz
            Diving(self._calls - 1).run(run.worker, budget * (1 + self._calls / RULES))
