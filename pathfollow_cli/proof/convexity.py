"""Whether a quadratic objective is convex. Only then does a point prove itself optimal.

With Q scaled to a unit diagonal, the answer does not depend on the units of the columns.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dpotrf

from ..arrays import Matrix, Vector, largest, lengths_of, where
from ..formats.text.messages import LINE_WIDTH, excerpt
from ..linalg import _products
from ..linalg.compressed import compressed, submatrix
from ..linalg.shifted import DefiniteShifted
from ..model import Model
from ._curvature import unit_form

# Entries that are wrong by this share can make a singular Q look indefinite: if they were computed
# in doubles, and if they were written with six digits.
COMPUTED, WRITTEN = 1e-11, 5e-6
# Q is factorised as a dense matrix up to this order, or if it has this share of the entries.
SMALL, DENSE_SHARE = 200, 0.3


class Curvature(NamedTuple):
    is_convex: bool
    remark: str = ""
    """Why it is not; or a warning, if it is so only to the digits of its data."""


def curvature(model: Model) -> Curvature:
    """For a model that maximises, "convex" stands for concave."""
    if (Q := model.Q) is None:
        return Curvature(True)
    scaled = unit_form(Q, _products.diagonal(Q), model.sign, 1 + 2 * WRITTEN)
    if isinstance(scaled, int):
        return _refusal(model, scaled)
    values, sizes = scaled
    if largest(sizes) <= 2 + COMPUTED:  # The diagonal dominates.
        return Curvature(True)
    coupled = where(is_coupled := lengths_of(Q) > 1)
    S = submatrix(compressed(values, Q.indices, Q.indptr, len(sizes)), is_coupled, is_coupled)
    if (at := _indefinite_at(S, COMPUTED * sizes[coupled])) is None:
        return Curvature(True)
    # Errors of rounding have no common sign, so they add up as squares do.
    norms = np.sqrt(np.bincount(S.indices, S.data**2)).astype(np.float64)
    if (column := _indefinite_at(S, 2 * WRITTEN * norms)) is not None:
        return _refusal(model, int(coupled[column]))
    remark = (
        f"the objective is {'concave' if model.maximize else 'convex'} only if the sixth digits of "
        f"Q are rounding, as at column '{_name(model, int(coupled[at]))}'; it is taken to be so"
    )
    return Curvature(True, remark)


def _indefinite_at(S: Matrix, shift: Vector) -> int | None:
    n = len(shift)
    if n <= SMALL or S.nnz > DENSE_SHARE * n * n:
        order = dpotrf(S.toarray(order="F") + np.diag(shift), overwrite_a=True, clean=False)[1]
        return int(order) - 1 if order else None
    factor = DefiniteShifted(S, 1)
    factor.factorize(shift)
    return factor.indefinite_at


def _refusal(model: Model, column: int) -> Curvature:
    wanted = "concave, so maximising it is not a convex problem" if model.maximize else "convex"
    where = f"it curves the wrong way along a direction that moves column '{_name(model, column)}'"
    return Curvature(False, f"the quadratic objective is not {wanted}: {where}")


def _name(model: Model, column: int) -> str:
    return excerpt(model.column_names[column], LINE_WIDTH)
