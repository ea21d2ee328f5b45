"""The heuristics that look for a first solution with no linear program. Each call goes on from
where the last one stopped.
"""

from __future__ import annotations

from typing import ClassVar

from ..run import Run
from ._backtracking import Backtracking
from ._jump import FeasibilityJump
from .heuristic import Heuristic

# The counted nanoseconds of a call: in all, and for each entry.
WORK = 1e6, 300


class _WithoutRelaxation(Heuristic):
    weight = 0.3
    source: str
    kind: ClassVar[type[FeasibilityJump | Backtracking]]

    def __init__(self) -> None:
        self._kernel: FeasibilityJump | Backtracking | None = None
        self._has_ended = False

    def is_possible(self, run: Run, is_at_root: bool) -> bool:
        return run.task.incumbent.x is None and not self._has_ended

    def least_work(self, run: Run) -> float:
        return WORK[0] + WORK[1] * run.program.model.A.nnz

    def __call__(self, run: Run) -> None:
        kernel = self._kernel = self._kernel or self.kind(run.root_domain(), run.seed)
        x = kernel.run(self.least_work(run))
        run.other_work += self.least_work(run)
        self._has_ended = kernel.has_ended
        if x is not None:
            run.offer(x, self.source, False)


class Jump(_WithoutRelaxation):
    source, kind = "feasibility jump", FeasibilityJump


class Backtrack(_WithoutRelaxation):
    source, kind = "backtracking", Backtracking
