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


class PresolveFailed(Exception):  # An outcome, on which the search is repeated without presolve.
    """The reduced program is unbounded, or has a solution that the model does not."""


@dataclass
class Task:
    """Only the main task is reported, and only its bounds hold for the model."""

    tally: Tally
    incumbent: Incumbent
    presolves: bool = True
    is_main: bool = False
    is_empty_box: Callable[[IntegerProgram], bool] = lambda program: False
    """Is asked about a part whose relaxation is unbounded, and raises if that has a solution."""
    most_nodes: float = math.inf
    budget: float = math.inf
    """In counted nanoseconds, as is the next. A task that has one is a heuristic."""
    work: float = 0.0
    """That of its earlier runs."""

    @property
    def is_heuristic(self) -> bool:
        return self.budget < math.inf


class Hints(NamedTuple):
    """What an earlier or an outer search knows about the columns."""

    solution: Vector | None = None
    pseudocosts: Vector | None = None

    def after(self, reduced: Reduced) -> Hints:
        return Hints(*(None if part is None else reduced.project(part) for part in self))
