"""RENS (Berthold, Math. Prog. Comp. 6, 2014) fixes the columns that are whole in the relaxation's
optimum, and searches over the rest. It needs no solution to start from.
"""

from __future__ import annotations

import numpy as np

from ...arrays import where
from ..run import Run
from .neighbourhood import Neighbourhood, Ranking, distances


class Rens(Neighbourhood):
    name = "RENS"

    def is_possible(self, run: Run, is_at_root: bool) -> bool:
        return run.is_relaxed

    def rank(self, run: Run, rng: np.random.Generator, is_plain: bool) -> Ranking:
        x = run.worker.relaxation.point
        fractions = np.abs(x - np.rint(x)) * run.program.integer
        is_fractional = fractions > 1e-6
        others = rng.random(len(x)) if is_plain else distances(run, where(is_fractional), rng)
        return Ranking(x, np.where(is_fractional, -fractions, others), int(is_fractional.sum()))
