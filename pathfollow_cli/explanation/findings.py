"""What `explain` and `repair` return, and what `explain` tells while it works."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import compress
from typing import Literal, TypeAlias

from ..arrays import Vector
from ..model import Model
from ..solution import Status

Kind: TypeAlias = Literal["row", "column"]
Side: TypeAlias = Literal["lower", "upper"]
SIDES: tuple[Side, Side] = "lower", "upper"


@dataclass(frozen=True)
class Bound:
    """One side of a row or column."""

    kind: Kind
    name: str
    side: Side
    value: float
    terms: dict[str, float] | None = None
    """The coefficients of a row, by column."""


@dataclass(frozen=True)
class Change:
    """One side of a row or column, which moves from its `value`."""

    kind: Kind
    name: str
    side: Side
    value: float
    to: float


@dataclass(frozen=True)
class Remedy(Change):
    """What one member of a conflict would have to be, if no other limit moved."""

    is_enough: bool | None
    """Whether that makes the whole model's relaxation feasible, or None if that is not known.
    Unless it does, this is the least change that ends the conflict."""


@dataclass(frozen=True)
class Progress:
    step: str
    members: int
    """Of the set that is now proven infeasible."""
    needed: int
    """How many of them are proven to be needed."""


@dataclass(frozen=True, eq=False)
class Explanation:
    """Why a model has no optimum.

    infeasible   the members of a set of bounds that conflict, and the set as a model
    unbounded    a ray
    optimal      nothing more: the model is feasible
    otherwise    a message
    """

    status: Status
    """Of the model."""
    members: tuple[Bound, ...] = ()
    """Those of rows come first."""
    irreducible: bool = False
    """Whether it is shown that without any one member the others are feasible."""
    system: Model | None = None
    """The members and no other bound, with no objective. If the model's relaxation is feasible, it
    also has the discrete parts that cause the conflict."""
    ray: dict[str, float] | None = None
    """The columns that move, and their rates. Each lacks the bound that it moves toward."""
    stopped: Status | None = None
    """Why the work ended before the set was shown to be irreducible."""
    message: str = ""
    seconds: float = 0.0
    remedies: tuple[Remedy, ...] = ()
    """For the few members that stand out, the likeliest first."""

    @property
    def is_discrete(self) -> bool:
        """Whether the members conflict only because of the discrete parts of `system`."""
        return self.system is not None and not self.system.is_continuous


@dataclass(frozen=True, eq=False)
class Repair:
    """The limits that must move for a model to be feasible.

    optimal      the least total and, among such repairs, the best objective
    unbounded    the least total, with which the objective has no limit
    infeasible   no repair exists
    otherwise    a message, and the best repair so far if there is one
    """

    status: Status
    total: float | None = None
    """The sum of the distances that the limits move."""
    objective: float | None = None
    changes: tuple[Change, ...] = ()
    """Those of rows come first."""
    model: Model | None = None
    """With the changes made."""
    x: Vector | None = None
    """A point that has been checked on that model, and gives the objective."""
    message: str = ""
    seconds: float = 0.0


def columns_by_kind(system: Model) -> dict[str, list[str]]:
    """The names of the binary, other integer and semi-continuous columns."""
    masks = {
        "binary": system.is_binary,
        "integer": None if system.integer is None else system.integer & ~system.is_binary,
        "semicontinuous": system.semicontinuous,
    }
    return {
        kind: [] if mask is None else list(compress(system.column_names, mask))
        for kind, mask in masks.items()
    }
