"""The chapter's form of any model:  maximise c'x  subject to  A x <= b,  x >= 0."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from ..arrays import Indices, Matrix, Vector, where
from ..model import ContinuousModel


@dataclass(frozen=True, eq=False)
class InequalityForm:
    """A model already in this form keeps its rows and columns, in order.

    A column is measured from its lower bound, or back from its upper bound if it has no other. A
    free column is the difference of two, the second of which comes after all the others. Rows
    come in three runs: each row that has a bound (negated if that is a lower bound only), the
    lower side of each row that has two, and the upper bound of each column that has two.
    """

    model: ContinuousModel
    A: Matrix
    b: Vector
    c: Vector
    origin: Vector
    """The model's x is origin + columns @ x."""
    columns: Matrix
    source_rows: Indices
    """The model's row behind each row of the first two runs, which is multiplied by row_signs."""
    row_signs: Vector
    boxed: Indices
    """The model's column behind each row of the third run."""

    def objective(self, value: float) -> float:
        """The model's objective where c'x, or b'y, has this value."""
        model = self.model
        return -model.sign * value + float(model.c @ self.origin) + model.constant

    def restore(self, x: Vector, y: Vector) -> tuple[Vector, Vector]:
        """The model's x and duals."""
        signed = -self.model.sign * self.row_signs * y[: len(self.row_signs)]
        duals = np.bincount(self.source_rows, signed, minlength=self.model.A.shape[0])
        return self.origin + self.columns @ x, duals.astype(np.float64)


def inequality_form(model: ContinuousModel) -> InequalityForm:
    m, n = model.A.shape
    has_lower, has_upper = model.lower > -np.inf, model.upper < np.inf
    free, boxed = where(~has_lower & ~has_upper), where(has_lower & has_upper)
    origin = np.where(has_lower, model.lower, np.where(has_upper, model.upper, 0))
    column_signs = np.append(np.where(has_upper & ~has_lower, -1.0, 1.0), -np.ones(len(free)))
    columns = _selection(np.append(np.arange(n, dtype=np.int32), free), column_signs, n)

    floored, capped = model.row_lower > -np.inf, model.row_upper < np.inf
    bounded, two_sided = where(floored | capped), where(floored & capped)
    rows = np.append(bounded, two_sided)
    row_signs = np.append(np.where(capped[bounded], 1.0, -1.0), -np.ones(len(two_sided)))
    limits = np.where(row_signs > 0, model.row_upper[rows], model.row_lower[rows])

    blocks = [
        _selection(rows, row_signs, m).T @ model.A,
        _selection(boxed, np.ones(len(boxed)), n).T,
    ]
    A = sp.csc_array(sp.vstack(blocks) @ columns)
    A.sort_indices()
    A.indices, A.indptr = A.indices.astype(np.int32), A.indptr.astype(np.int32)
    b = np.append(
        row_signs * (limits - (model.A @ origin)[rows]), model.upper[boxed] - model.lower[boxed]
    )
    c = -model.sign * column_signs * np.append(model.c, model.c[free])
    return InequalityForm(model, A, b, c, origin, columns, rows, row_signs, boxed)


def _selection(picks: Indices, signs: Vector, size: int) -> Matrix:
    """The matrix whose column k is signs[k] times unit vector picks[k]."""
    indptr = np.arange(len(picks) + 1, dtype=np.int32)
    return sp.csc_array((signs, picks, indptr), shape=(size, len(picks)))
