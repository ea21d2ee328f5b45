"""Taking up the basis of an earlier solve, of this model or of one like it."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..arrays import Indices, Mask, Matrix, Vector, where
from ..candidates import Check
from ..linalg.lu._factors import independent_columns
from ..solution import Basis
from ._tableau import Move, Tableau
from .form import BoundedForm
from .phases import Simplex
from .work_limit import WorkLimit

# Where too many or too few are basic, a column stays if it has a pivot of this share of its size.
LEAST_PIVOT = 1e-6


class HotStart:
    """What a solution keeps for the next solve, which only reads it.

    It is no dataclass, so that `dataclasses.asdict` of a solution does not look inside.
    """

    def __init__(self, simplex: Simplex, earlier: HotStart | None, cold_work: float) -> None:
        """The simplex method is not to be used again."""
        A = simplex.form.model.A
        self.entries: tuple[Indices, Indices, Vector] = (
            earlier.entries if earlier else (A.indptr.copy(), A.indices.copy(), A.data.copy())
        )
        """A copy of the model's matrix, since its owner may write to the original."""
        self.scaling, self.tableau = simplex.form.scaling, simplex.tableau
        self.weights = simplex.weights
        self.cold_work = cold_work
        """The counted nanoseconds of the last solve that had no start."""

    def is_of(self, A: Matrix) -> bool:
        parts: Any = zip(self.entries, (A.indptr, A.indices, A.data), strict=True)
        return A.shape[0] == self.tableau.m and all(np.array_equal(*pair) for pair in parts)

    def __reduce__(self) -> tuple[type[None], tuple[()]]:
        """A copy or a pickle of a solution forgets it, which costs a restart a factorisation."""
        return type(None), ()


class WarmStart(NamedTuple):
    basis: Basis
    """In the model's order. Any number of variables may be basic."""
    memory: HotStart | None = None
    """Of a model with the same matrix."""


def resume(form: BoundedForm, work_limit: WorkLimit, check: Check, start: WarmStart) -> Simplex:
    """At the start's basis, with its factors and weights if they are remembered."""
    basis, memory = start
    basic, at_upper = _masks(basis)
    if (
        memory
        and np.count_nonzero(basic) == memory.tableau.m
        and basic[memory.tableau.arrays()[5]].all()
    ):
        simplex = Simplex(form, work_limit, check, Tableau(form.A, memory.tableau), memory.weights)
        simplex.trusts_updates = True  # A factorisation would take longer than all the rest.
        _take_sides(simplex, at_upper)
    else:
        simplex = Simplex(form, work_limit, check)
        take_basis(simplex, basis)
        work_limit.spend(simplex.tableau.work)
    return simplex


def take_basis(simplex: Simplex, basis: Basis) -> None:
    """Where the statuses do not make a basis, rows make up the rank."""
    is_basic, at_upper = _masks(basis)
    basic = where(is_basic)
    if len(basic) != simplex.tableau.m:
        basic, _ = independent_columns(simplex.form.A, basic, LEAST_PIVOT)
    simplex.basic[:] = basic
    simplex.tableau.refactorize()
    _take_sides(simplex, at_upper)


def _masks(basis: Basis) -> tuple[Mask, Mask]:
    """Which are basic, and which at their upper bounds. Whole strings are slow to compare."""
    words = np.concatenate([basis.columns, basis.rows])
    initials = words.view(np.uint32)[:: words.itemsize // 4]
    return initials == ord("b"), initials == ord("u")


def _take_sides(simplex: Simplex, at_upper: Mask) -> None:
    simplex.move[:] = int(Move.UP)
    simplex.move[at_upper] = int(Move.DOWN)
    simplex.tableau.settle()
