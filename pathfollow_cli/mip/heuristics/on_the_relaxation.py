"""The heuristics that start from the root's optimum, and solve its relaxation again."""

from __future__ import annotations

import numpy as np

from ...arrays import where
from .._worker import State
from ..run import Run
from ._diving import RULES, Diving
from ._rounding import round_and_propagate
from .heuristic import Heuristic

# A call gets these counted nanoseconds, and a share of the work so far.
LEAST_BUDGET = 2e6


class _OnTheRelaxation(Heuristic):
    variants: int
    """There is no point in more calls than these on one relaxation."""

    def __init__(self) -> None:
        self._calls, self._last_on_this, self._bound = 0, self.variants, -np.inf

    def is_possible(self, run: Run, is_at_root: bool) -> bool:
        return is_at_root and (self._calls < self._last_on_this or self._has_moved(run))

    def least_work(self, run: Run) -> float:
        return 20.0 * run.program.model.A.nnz

    def _begin(self, run: Run) -> bool:
        if self._has_moved(run):
            self._bound, self._last_on_this = run.bound, self._calls + self.variants
        self._calls += 1
        return run.solve() is State.SOLVED

    def _has_moved(self, run: Run) -> bool:
        return run.bound > self._bound


class Round(_OnTheRelaxation):
    """By turns to the nearest value, and up from a tenth, as suits columns that open something."""

    variants, weight = 2, 0.3

    def __call__(self, run: Run) -> None:
        if self._begin(run):
            x, columns = run.worker.relaxation.point, where(run.program.integer)
            heights = np.minimum(x - run.shared.bounds[0], 1)[columns]
            order = columns[np.argsort(-heights, kind="stable")]
            target = x if self._calls % 2 else x + 0.4999
            round_and_propagate(run.worker, target, order, LEAST_BUDGET + 0.5 * run.first_work)


class Dive(_OnTheRelaxation):
    variants = RULES

    def __call__(self, run: Run) -> None:
        if self._begin(run):
            budget = LEAST_BUDGET + 1.5 * run.first_work + 1000 * run.program.model.A.nnz
            Diving(self._calls - 1).run(run.worker, budget * (1 + self._calls / RULES))
