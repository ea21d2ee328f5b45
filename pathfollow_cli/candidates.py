"""What passes between a method and the check that steers it.

A method never decides that it has succeeded. It offers candidates to a `Check`, goes on or stops by
the replies, and at last says why it stopped. Only `proof.checker` turns that into a verdict.
"""

from __future__ import annotations

from collections.abc import Callable
from enum import Enum, IntEnum, auto
from typing import NamedTuple, TypeAlias

import numpy as np

from .arrays import Mask, Vector, largest
from .solution import Status, TheoryCheck

# A point at 2 to this power is so far out that any model's data are nothing beside it.
FAR = 332


class Kind(Enum):
    INTERIOR = auto()
    POLISHED = auto()
    """A point of a quadratic program whose active bounds hold exactly."""
    REFINED = auto()
    """The same, with x and the duals in double-double."""
    VERTEX = auto()
    RAY = auto()
    """x lies `far_along` a direction in which the objective improves for ever."""
    DUAL_RAY = auto()
    """The duals lie `far_along` a direction that proves the model infeasible."""


class Candidate(NamedTuple):
    """In the units and the sense of the model that the method was given."""

    kind: Kind
    x: Vector
    duals: Vector
    basic: Mask | None = None
    """For a vertex: which columns, and then which rows, are basic."""
    is_settled: bool = False
    """Whether it comes from a basis in which the simplex method finds no fault beyond rounding."""


class Reply(IntEnum):
    """How the best candidate of its kind now stands."""

    REJECTED = auto()
    UNCERTAIN = auto()
    """Within the tolerance, but with terms so large that their rounding could hide an error."""
    NEARLY_CERTAIN = auto()
    """The same, by so little that one more step might settle it."""
    ACCEPTED = auto()
    EXACT = auto()
    """Accepted, and more work would not improve it."""


Check: TypeAlias = Callable[[Candidate], Reply]


class Stop(NamedTuple):
    """Why a method stopped. UNBOUNDED says only that a ray was accepted."""

    status: Status
    message: str = ""
    """If the usual one for the status would not do."""
    theory: tuple[TheoryCheck, ...] = ()

    @property
    def is_failure(self) -> bool:
        """Whether another attempt might do better."""
        return self.status in FAILURES


FAILURES = (Status.STALLED, Status.DIVERGED)


def far_along(direction: Vector) -> Vector:
    """A direction as a distant point, which postsolve restores as it does any other."""
    far: Vector = np.ldexp(direction, FAR - np.frexp(largest(direction))[1])
    return far


def through(restore: Callable[[Vector, Vector], tuple[Vector, Vector]], check: Check) -> Check:
    """The check for a reduced model, given the postsolve of its x and duals."""

    def check_restored(candidate: Candidate) -> Reply:
        x, duals = restore(candidate.x, candidate.duals)
        return check(candidate._replace(x=x, duals=duals))

    return check_restored
