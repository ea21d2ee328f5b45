"""Taking up the basis of an earlier solve, of this model or of one like it."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..arrays import Mask, Matrix, Vector, where
from ..linalg.sparse.matrix_scaling import MatrixScaling
from ..solution import Basis
from ._lp import LinearProgram, old_variables
from ._tableau import Tableau

# Where too many or too few are basic, a column stays if it has a pivot of this share of its size.
LEAST_PIVOT = 1e-6


class HotStart:
    """A linear program as a solve left it, with its basis, factors and weights.

    It is no dataclass, so that `dataclasses.asdict` of a solution does not look inside.
    """

    def __init__(self, lp: LinearProgram, A: Matrix, cold_work: float) -> None:
        self.lp = lp
        self.A = A
        """The program's matrix, unscaled. Nothing may write to it."""
        self.cold_work = cold_work
        """The counted nanoseconds of the last solve that had no start."""

    def is_of(self, A: Matrix) -> bool:
        ours = self.A.indptr, self.A.indices, self.A.data
        parts: Any = zip(ours, (A.indptr, A.indices, A.data), strict=True)
        return A.shape == self.A.shape and all(np.array_equal(*pair) for pair in parts)

    def followed(
        self, A: Matrix, columns: Vector, rows: Vector, has_new_entries: bool
    ) -> HotStart | None:
        """Change the program to this matrix, whose columns and rows were at these positions, or
        are new if -1. Returns None if the two matrices have little in common.
        """
        sources, kept = old_variables(columns, rows, self.lp.tableau.A.n)
        is_mostly_new = 2 * kept < len(sources)
        if is_mostly_new and 2 * kept < self.lp.tableau.n:
            return None
        units = MatrixScaling(A).scales[0] if has_new_entries or is_mostly_new else None
        self.lp.take_matrix(A, sources, units)
        return HotStart(self.lp, A, self.cold_work)

    def __reduce__(self) -> tuple[type[None], tuple[()]]:
        """A copy or a pickle of a solution forgets it, which costs a restart a factorisation."""
        return type(None), ()


class WarmStart(NamedTuple):
    basis: Basis
    """In the model's order. Any number of variables may be basic."""
    memory: HotStart | None = None
    """Of a model with the same matrix. It is only read."""

    def remembered(self) -> LinearProgram | None:
        """A clone of the memory's program, if that is at this basis."""
        if self.memory is None:
            return None
        is_basic, basic = _has_initial(self.basis, "b"), self.memory.lp.tableau.arrays().basic
        is_same = np.count_nonzero(is_basic) == len(basic) and is_basic[basic].all()
        return self.memory.lp.clone() if is_same else None


def take_basis(tableau: Tableau, basis: Basis) -> None:
    """Where the statuses do not make a basis, rows make up the rank."""
    basic = where(_has_initial(basis, "b"))
    if len(basic) != tableau.m:
        basic = tableau.factors.independent_columns(basic, LEAST_PIVOT)
    tableau.arrays().basic[:] = basic
    tableau.refactorize()
    take_sides(tableau, basis)


def take_sides(tableau: Tableau, basis: Basis) -> None:
    tableau.take_sides(_has_initial(basis, "u"))


def _has_initial(basis: Basis, letter: str) -> Mask:
    """Whole strings are slow to compare."""
    words = np.concatenate([basis.columns, basis.rows])
    matches: Mask = words.view(np.uint32)[:: words.itemsize // 4] == ord(letter)
    return matches
