"""Whether a quadratic objective is convex. Only then is a point that meets the KKT conditions sure
to be optimal. For a model that maximises, "convex" stands for concave throughout.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dpotrf

from ..arrays import Matrix, Vector, largest, lengths_of, where
from ..formats.text.messages import LINE_WIDTH, excerpt
from ..linalg.kkt.shifted import DefiniteShifted
from ..linalg.sparse._products import diagonal
from ..linalg.sparse.compressed import compressed, submatrix
from ..model import Model
from ..runtime.checkpoints import checkpoint
from ._curvature import unit_form
from .fixed_columns import without_fixed_products

# Entries that are wrong by this share can make a singular Q look indefinite: if they were computed
# in doubles, and if they were written with few digits.
COMPUTED, WRITTEN = 2e-14, 1e-2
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
    shifts: Vector | None = None
    """If it misses only by what could be rounding: what makes it convex on the diagonal of Q."""


class Definiteness:
    """Tests of sign·Q, scaled to a unit diagonal so that the units of the columns play no part.

    A shift is a share of the diagonal, for each of the `coupled` columns: those with products.
    """

    def __init__(self, Q: Matrix, sign: float) -> None:
        self.coupled, self.is_gross = where(is_coupled := lengths_of(Q) > 1), False
        self.flaw: int | None = None
        """A column that moves along a direction of negative curvature, if there is one."""
        if isinstance(scaled := unit_form(Q, diagonal(Q), sign, 1 + WRITTEN), int):
            self.flaw, self.is_gross = scaled, True
        elif largest(scaled[1]) > 2 + COMPUTED:  # Otherwise the diagonal dominates.
            S = compressed(scaled[0], Q.indices, Q.indptr, Q.shape[0])
            self._S, self.sizes = submatrix(S, is_coupled, is_coupled), scaled[1][self.coupled]
            is_dense = len(self.sizes) <= SMALL or self._S.nnz > DENSE_SHARE * len(self.sizes) ** 2
            self._factor = None if is_dense else DefiniteShifted(self._S, 1)
            self.flaw = self.flaw_with(0.0)

    def flaw_with(self, shift: Vector | float) -> int | None:
        shift = shift + COMPUTED * self.sizes
        if self._factor:
            self._factor.factorize(shift)
            at = self._factor.indefinite_at
        else:
            checkpoint("testing convexity", work=len(shift) ** 3 / 50)
            order = dpotrf(self._S.toarray(order="F") + np.diag(shift), overwrite_a=True)[1]
            at = order - 1 if order else None
        return None if at is None else int(self.coupled[at])

    def least(self, shift: Callable[[float], Vector | float], low: float, high: float) -> float:
        """A little over the least t, by bisection, for which that shift leaves no flaw."""
        while high > SHIFT_ACCURACY * low:
            middle = np.sqrt(low) * np.sqrt(high)
            low, high = (low, middle) if self.flaw_with(shift(middle)) is None else (middle, high)
        return SHIFT_ACCURACY * high


def curvature(model: Model) -> Curvature:
    if model.Q is None or (test := Definiteness(model.Q, model.sign)).flaw is None:
        return Curvature(model)
    if (reduced := without_fixed_products(model)) is not model:
        return curvature(reduced)
    wanted = "concave, so maximising it is not a convex problem" if model.maximize else "convex"
    fault = (
        f"the quadratic objective is not {wanted}: it curves the wrong way along a direction that "
        f"moves column '{excerpt(model.column_names[test.flaw], LINE_WIDTH)}'"
    )
    if test.is_gross:
        sign = "negative" if model.maximize else "positive"
        remedy = f"give that column a square with a {sign} coefficient that outweighs its products"
        return Curvature(model, fault, f"{remedy}, or fix it by its bounds")
    share = test.least(lambda t: t, COMPUTED, largest(test.sizes))
    remedy = f"multiplying the coefficient of every square by 1 + {share:.1e} would mend that"
    shifts = share * diagonal(model.Q) * (lengths_of(model.Q) > 1)
    return Curvature(model, fault, remedy, shifts if share <= WRITTEN else None)
