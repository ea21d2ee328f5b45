"""What a search is asked to do, and what it is told beforehand."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from ..arrays import Vector
from ._shared import Verdict
from .incumbent import Incumbent
from .presolving import Reduced
from .program import IntegerProgram
from .tally import Tally

Offer = Callable[[Vector, str, bool], Verdict]
"""Takes a point, what found it, and whether its continuous part is optimal for the rest."""

# The work of setting up a run, in counted nanoseconds: in all, and for each entry.
SETUP_WORK = 4e6, 1000
# A sub-search aims at this share of the gap that was asked for, since the gap may close only by it.
SUB_GAP = 0.1


class PresolveFailed(Exception):  # An outcome, on which the search is repeated without presolve.
    """The reduced program is unbounded, or has a solution that the model does not."""


@dataclass
class Task:
    """Only the main task is reported, and only its bounds hold for the model."""

    tally: Tally
    incumbent: Incumbent
    offer: Offer
    """Of a point in the columns of the task's program."""
    presolves: bool = True
    is_main: bool = False
    is_empty_box: Callable[[IntegerProgram], bool] = lambda program: False
    """Is asked about a part whose relaxation is unbounded, and raises if that has a solution."""
    most_nodes: float = math.inf
    budget: float = math.inf
    """In counted nanoseconds. A task that has one is a heuristic."""
    outer_bound: float = -math.inf
    """A heuristic ends once the incumbent is near enough to this."""
    is_hard: bool = False
    """Whether it has proved to be worth thorough cuts."""
    first_bound: float = -math.inf
    """That of its first relaxation."""
    earlier_work: float = 0.0
    present_work: Callable[[], float] = float
    """That of the run that is under way, if any."""

    @property
    def is_heuristic(self) -> bool:
        return self.budget < math.inf

    @property
    def work(self) -> float:
        return self.earlier_work + self.present_work()

    @property
    def is_over(self) -> bool:
        return self.work > self.budget or self.outer_bound >= self.incumbent.good_enough()

    @property
    def good_enough(self) -> float:
        return self.incumbent.good_enough(SUB_GAP if self.is_heuristic else 1)


class Hints(NamedTuple):
    """What an earlier or an outer search knows about the columns."""

    solution: Vector | None = None
    pseudocosts: Vector | None = None

    def after(self, reduced: Reduced) -> Hints:
        return Hints(*(None if part is None else reduced.project(part) for part in self))


Search = Callable[[IntegerProgram, Task, Hints], float]


def setup_work(program: IntegerProgram) -> float:
    return SETUP_WORK[0] + SETUP_WORK[1] * program.model.A.nnz
