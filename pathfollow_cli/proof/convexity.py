"""Whether a quadratic objective is convex. Only then does a point prove itself optimal.

With Q scaled to a unit diagonal, the answer does not depend on the units of the columns. For a
model that maximises, "convex" stands for concave throughout.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dpotrf

from ..arrays import Matrix, Vector, largest, lengths_of, where
from ..formats.text.messages import LINE_WIDTH, excerpt
from ..linalg.kkt.shifted import DefiniteShifted
from ..linalg.sparse import _products
from ..linalg.sparse.compressed import compressed, submatrix
from ..model import Model
from ._curvature import unit_form
from .fixed_columns import without_fixed_products
from .underestimator import implied_bounds, underestimator

# Entries that are wrong by this share can make a singular Q look indefinite: if they were computed
# in doubles, and if they were written with six digits.
COMPUTED, WRITTEN = 2e-14, 5e-6
# Q is factorised as a dense matrix up to this order, or if it has this share of the entries.
SMALL, DENSE_SHARE = 200, 0.3
# The least shift that makes Q definite is found to within this factor.
SHIFT_ACCURACY = 1.1


class Curvature(NamedTuple):
    model: Model
    """The model; if need be, with the products of its fixed columns turned into linear costs."""
    fault: str = ""
    """Why that model is not convex; and then, what would make it so."""
    remedy: str = ""
    underestimator: Model | None = None
    """If it misses only by the rounding of its data: a convex model that bounds its optimum."""


def curvature(model: Model) -> Curvature:
    found = _curvature(model)
    if found.fault and (reduced := without_fixed_products(model)) is not model:
        return _curvature(reduced)
    return found


def _curvature(model: Model) -> Curvature:
    if (Q := model.Q) is None:
        return Curvature(model)
    squares = _products.diagonal(Q)
    scaled = unit_form(Q, squares, model.sign, 1 + 2 * WRITTEN)
    if isinstance(scaled, int):
        sign = "negative" if model.maximize else "positive"
        remedy = f"give that column a square with a {sign} coefficient that outweighs its products"
        return Curvature(model, _fault(model, scaled), f"{remedy}, or fix it by its bounds")
    values, sizes = scaled
    if largest(sizes) <= 2 + COMPUTED:  # The diagonal dominates.
        return Curvature(model)
    coupled = where(is_coupled := lengths_of(Q) > 1)
    S = submatrix(compressed(values, Q.indices, Q.indptr, len(sizes)), is_coupled, is_coupled)
    indefinite_at, rounding = _factorizer(S), COMPUTED * sizes[coupled]
    if (at := indefinite_at(rounding)) is None:
        return Curvature(model)

    def least(shift: Callable[[float], Vector], low: float, high: float) -> float:
        """The least t, by bisection, for which S plus that shift is definite."""
        while high > SHIFT_ACCURACY * low:
            middle = np.sqrt(low) * np.sqrt(high)
            is_definite = indefinite_at(rounding + shift(middle)) is None
            low, high = (low, middle) if is_definite else (middle, high)
        return high

    fault = _fault(model, int(coupled[at]))
    share = least(lambda t: np.full(len(coupled), t), COMPUTED, largest(sizes))
    remedy = f"multiplying the coefficient of every square by 1 + {1.1 * share:.1e} would mend that"

    # A shift of w on a column of range r lowers the underestimator by up to w r² / 8. So the
    # shift falls on the narrow columns first, each up to what rounding can explain. Errors of
    # rounding have no common sign, so they add up as squares do.
    lower, upper = implied_bounds(model)
    spans = ((upper - lower) ** 2 * np.abs(squares))[coupled].clip(np.finfo(float).eps ** 2)
    most = 2 * WRITTEN * np.sqrt(np.bincount(S.indices, S.data**2)) * np.isfinite(spans)
    if indefinite_at(rounding + most) is not None:
        return Curvature(model, fault, remedy)
    widest = largest((most * spans)[most > 0])
    t = least(lambda t: np.minimum(t / spans, most), COMPUTED * spans.min(), widest)
    shifts = np.zeros(len(squares))
    shifts[coupled] = SHIFT_ACCURACY * np.minimum(t / spans, most) * squares[coupled]
    return Curvature(model, fault, remedy, underestimator(model, shifts, lower, upper))


def _factorizer(S: Matrix) -> Callable[[Vector], int | None]:
    """A function that names a column at which S plus a diagonal fails to be positive definite."""

    def dense(shift: Vector) -> int | None:
        order = dpotrf(S.toarray(order="F") + np.diag(shift), overwrite_a=True, clean=False)[1]
        return int(order) - 1 if order else None

    def sparse(shift: Vector) -> int | None:
        factor.factorize(shift)
        return factor.indefinite_at

    if (n := S.shape[0]) <= SMALL or S.nnz > DENSE_SHARE * n * n:
        return dense
    factor = DefiniteShifted(S, 1)
    return sparse


def _fault(model: Model, column: int) -> str:
    wanted = "concave, so maximising it is not a convex problem" if model.maximize else "convex"
    name = excerpt(model.column_names[column], LINE_WIDTH)
    where = f"it curves the wrong way along a direction that moves column '{name}'"
    return f"the quadratic objective is not {wanted}: {where}"
