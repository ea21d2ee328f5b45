"""RINS (Danna, Rothberg and Le Pape, Math. Prog. 102, 2005) fixes the integer columns on which the
best solution and a relaxation's optimum agree, and searches over the rest.
"""

from __future__ import annotations

import numpy as np

from ...arrays import where
from ..run import Run
from .neighbourhood import Neighbourhood, Ranking, distances


class Rins(Neighbourhood):
    name, weight = "RINS", 1.5

    def is_possible(self, run: Run, is_at_root: bool) -> bool:
        return run.is_relaxed and run.shared.has_solution

    def rank(self, run: Run, rng: np.random.Generator, is_plain: bool) -> Ranking:
        """If only some of those can be free, they are the ones near a few of them."""
        solution = run.shared.solution
        assert solution is not None
        differs = (np.abs(run.worker.relaxation.point - solution) > 1e-3) & run.program.integer
        sources = rng.permutation(where(differs))[:3]
        order = rng.random(len(solution)) if is_plain else distances(run, sources, rng)
        return Ranking(solution, order - 2e6 * differs, int(differs.sum()))
