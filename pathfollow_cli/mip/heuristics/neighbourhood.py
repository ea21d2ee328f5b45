"""Large neighbourhood search: fix most of the integer columns, and search over the rest.

Each kind ranks the columns, and the first in its ranking stay free. Their number adapts: it grows
after a search that was finished, and shrinks after one that ran out of work and found nothing.
"""

from __future__ import annotations

from abc import abstractmethod
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from ...arrays import Indices, Vector, where
from ..run import Run
from ..task import Search, Task, setup_work
from ._rounding import fix_in_order
from .heuristic import Heuristic

# A search has these nodes. Its counted nanoseconds are these, and these shares of the first
# relaxation's work and of its own kind's so far.
NODES, LEAST_BUDGET, FIRST_SHARE, OWN_SHARE = 1000, 4e7, 2.0, 0.2
# At least this many columns are free, and at most this share of them.
FEWEST, MOST_SHARE = 10, 0.8
GROWTH, SHRINKAGE = 1.6, 0.6


class Ranking(NamedTuple):
    target: Vector
    """The columns are fixed as near to this as they can be."""
    rank: Vector
    free: int
    """How many columns would be free in the heuristic's plain form."""


class Neighbourhood(Heuristic):
    name: str

    def __init__(self, search: Search, seed: int) -> None:
        self._search, self._seed = search, seed
        self._calls, self._factor, self._work = 0, 1.0, 0.0

    @abstractmethod
    def rank(self, run: Run, rng: np.random.Generator, is_plain: bool) -> Ranking:
        """Unless it `is_plain`, the order of the columns beyond those `free` matters too."""

    def least_work(self, run: Run) -> float:
        return 3 * setup_work(run.program)

    def __call__(self, run: Run) -> None:
        rng = np.random.default_rng([self._seed, self._calls])
        ranking, domain = self.rank(run, rng, is_plain=not self._calls), run.root_domain()
        self._calls += 1
        columns = where(run.program.integer & np.less(*domain.bounds))
        columns = columns[np.argsort(ranking.rank[columns], kind="stable")]
        free = min(max(self._factor * ranking.free, FEWEST), MOST_SHARE * len(columns))
        self._factor = max(free, 1) / max(ranking.free, 1)
        fix_in_order(domain, ranking.target, columns[int(free) :][::-1].copy())

        budget = LEAST_BUDGET + FIRST_SHARE * run.first_work + OWN_SHARE * self._work
        task = Task(
            run.task.tally,
            run.task.incumbent,
            lambda x, _, is_optimal: run.offer(x, self.name, is_optimal),
            most_nodes=NODES,
            budget=budget + self.least_work(run),
            outer_bound=run.bound,
        )
        part, best = replace(run.within(*domain.bounds), debug_solution=None), run.shared.best
        run.sub_task = task
        try:
            bound = self._search(part, task, run.hints)
        finally:
            run.sub_task, run.other_work = None, run.other_work + task.work
        self._work += task.work
        if bound >= task.good_enough:
            self._factor *= GROWTH
        elif run.shared.best == best:
            self._factor *= SHRINKAGE


def distances(run: Run, sources: Indices, rng: np.random.Generator) -> Vector:
    """Of each column from the nearest source, by way of the rows. Crossing a row costs a random
    power of its length, so that successive neighbourhoods have different shapes.
    """
    from scipy.sparse.csgraph import dijkstra

    A, n = run.program.model.A, len(run.program.integer)
    costs = np.bincount(A.indices, minlength=A.shape[0]) ** rng.random() ** 2
    costs *= rng.uniform(1, 2, len(costs))
    crossings = sp.csc_array((costs[A.indices], A.indices, A.indptr), A.shape)
    blocks: list[list[Any]] = [[None, crossings.T], [crossings, None]]
    graph = sp.csr_array(sp.block_array(blocks), dtype=float)
    found = dijkstra(graph, indices=sources, min_only=True)[:n] if len(sources) else np.ones(n)
    run.other_work += 200 * A.nnz
    return np.minimum(found, 1e6) + 1e-3 * rng.random(n)
