"""Graph-induced neighbourhood search, as SCIP calls it, keeps the best solution
except near one column. In a model over time, that frees a stretch of hours.
"""

from __future__ import annotations

import numpy as np

from ...arrays import where
from ..run import Run
from .neighbourhood import Neighbourhood, Ranking, distances

FIRST_SHARE = 0.2


class Gins(Neighbourhood):
    name, weight = "GINS", 0.7

    def is_possible(self, run: Run, is_at_root: bool) -> bool:
        return run.is_relaxed and run.shared.has_solution

    def least_work(self, run: Run) -> float:
        """The graph needs a library that takes this long to load."""
        return super().least_work(run) + 3e7

    def rank(self, run: Run, rng: np.random.Generator, is_plain: bool) -> Ranking:
        """The column is one that the relaxation would move a long way."""
        solution, columns = run.shared.solution, where(run.program.integer)
        assert solution is not None
        moves = np.minimum(np.abs(run.worker.relaxation.point - solution), 1)[columns] + 1e-3
        centre = columns[np.argsort(-moves * rng.random(len(columns)))[:1]]
        return Ranking(solution, distances(run, centre, rng), int(FIRST_SHARE * len(columns)))
