"""What the schedule knows of a heuristic."""

from __future__ import annotations

from abc import ABC, abstractmethod

from ..run import Run


class Heuristic(ABC):
    """It belongs to one run, but each call may be on another fork of that run."""

    weight = 1.0
    """Its share of the work, beside that of the others."""

    @abstractmethod
    def is_possible(self, run: Run, is_at_root: bool) -> bool:
        """At the root, the worker is there and its relaxation is solved."""

    @abstractmethod
    def least_work(self, run: Run) -> float:
        """Of a call, in counted nanoseconds."""

    @abstractmethod
    def __call__(self, run: Run) -> None:
        """Offer the run any points that are found."""
