"""From a model to its reduced form, and from a point of that back to the model."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..linalg.sparse._products import multipliers
from ..linalg.sparse.compressed import compressed
from ..model import INFINITE_BOUND, ContinuousModel
from .driver import reduce
from .workspace import NoOptimum, Workspace

if TYPE_CHECKING:
    from ..arrays import Mask, Offsets, Vector
    from .journal import Journal


@dataclass(frozen=True, eq=False)
class Presolved:
    """A reduced model, and what it takes to restore its points."""

    model: ContinuousModel
    """Has the original's sense and optimal value, and no empty line, free row or fixed column."""
    counts: Mapping[str, int]
    """How often each kind of reduction was made."""
    _shape: tuple[int, int]
    _rows: Offsets
    columns: Offsets
    """Where each of the reduced model's columns was in the original."""
    _journal: Journal

    def restore(self, x: Vector, y: Vector) -> tuple[Vector, Vector]:
        """The original model's columns and row duals, from those of the reduced model.

        The point need be neither a vertex nor optimal: its residuals and gap carry over.
        """
        return self._undo(x, y, None)[:2]

    def restore_columns(self, x: Vector) -> Vector:
        return self._undo(x, np.zeros(len(self._rows)), None)[0]

    def restore_vertex(self, x: Vector, y: Vector, basic: Mask) -> tuple[Vector, Vector, Mask]:
        """The same for an optimal vertex, with which columns and then which rows are basic."""
        return self._undo(x, y, basic)

    def _undo(self, x: Vector, y: Vector, basic: Mask | None) -> tuple[Vector, Vector, Mask]:
        model, (m, n) = self.model, self._shape
        full_x, full_y, full_z = np.zeros(n), np.zeros(m), np.zeros(n)
        full_x[self.columns], full_y[self._rows] = x, y
        full_z[self.columns] = multipliers(model.A, model.c, y)[0][: len(x)]
        if model.maximize:
            full_y, full_z = -full_y, -full_z
        full_basic = np.zeros(n + m, np.bool_)
        columns, rows = full_basic[:n], full_basic[n:]
        rows.fill(True)
        if basic is not None:
            columns[self.columns], rows[self._rows] = basic[: len(x)], basic[len(x) :]
            full_z[columns] = 0
        self._journal.undo(full_x, full_y, full_z, columns, rows, basic is not None)
        return full_x, -full_y if model.maximize else full_y, full_basic


def presolve(model: ContinuousModel) -> Presolved | None:
    """Reduce a model. None is no verdict: it says that the original must be solved as it is.

    That happens on evidence that the model is infeasible or unbounded, which only a certificate
    can confirm, and if the reduced model would have numbers too large to state.
    """
    try:
        workspace = Workspace(model)
        reduce(workspace)
    except NoOptimum:
        return None
    return what_is_left(model, workspace)


def what_is_left(model: ContinuousModel, workspace: Workspace) -> Presolved | None:
    if not workspace.can_be_stated(INFINITE_BOUND):
        return None
    rows, row_lower, row_upper = workspace.remaining_rows()
    columns, lower, upper, cost = workspace.remaining_columns()
    A = compressed(*workspace.remaining_matrix(), len(rows))
    constant, cost = model.sign * workspace.constant, model.sign * cost
    reduced = ContinuousModel(cost, A, row_lower, row_upper, lower, upper, constant, model.maximize)
    return Presolved(reduced, workspace.counts, model.A.shape, rows, columns, workspace.journal)
