"""What `explain` returns, and what it tells while it works."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import compress
from typing import Literal, TypeAlias

from ..model import Model
from ..solution import Status

Side: TypeAlias = Literal["lower", "upper"]


@dataclass(frozen=True)
class Bound:
    """One side of a row or column."""

    kind: Literal["row", "column"]
    name: str
    side: Side
    value: float
    terms: dict[str, float] | None = None
    """The coefficients of a row, by column."""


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

    @property
    def is_discrete(self) -> bool:
        """Whether the members conflict only because of the discrete parts of `system`."""
        return self.system is not None and not self.system.is_continuous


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
