"""Whether a vector proves a model infeasible, or its dual infeasible.

A certificate is a vector v, with sign conditions on the *entries* (v and its image under A), and
a *margin* that must be positive. No tolerance here depends on the model's units: an entry counts
as zero only if it is rounding error beside its own terms. So a certificate that passes is exact
for a matrix whose coefficients differ from the model's in the 14th digit at most.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from ..arrays import Mask, Vector, largest, lengths_of, where
from ..linalg.rounding import ATTAINABLE
from ..model import ContinuousModel, Model
from ..solution import CrossedBounds
from ..validation._checks import crossed
from ._entries import against_bounds, significance
from ._scales import MOST_UNITS
from .optimality import Evaluator
from .scales import Units

# An entry is zero if it is below this fraction of the sum of its terms' sizes.
ZERO = 5e-14
# The margin must be this fraction of its terms' sizes. Below that it may come from the rounding
# of decimal data to binary, in a model that is feasible as written.
LEAST_MARGIN = 1e-12
# A contradiction that no point can meet within this tolerance need only exceed rounding.
TOLERANCE = 1e-8
# Huge terms that cancel make any entry look like rounding, so what is neglected as such must also
# be at most this share of the margin.
NEGLECTED_SHARE = 1e-2
# A certificate is uncertain if those entries could close its margin at a point that is only this
# many times as far out as the model's data.
SAFE_DISTANCE = 100


@dataclass(frozen=True, eq=False)
class Evidence:
    """The entries of a certificate are for each column and then each row."""

    relative: Vector
    """The size of each entry beside its terms; 0 if that is rounding error."""
    forbidden: Mask
    """The entries that face a bound that they must not."""
    margin: float
    margin_size: float
    neglected: float
    """The sum of the forbidden entries that count as zero."""
    noise: Vector
    """How large each entry that counts as zero may truly be."""
    data: Vector
    """The bounds or costs that make up the margin."""
    exceeds_tolerance: bool = False
    """Whether it is a contradiction that no point can meet within the tolerance."""

    @property
    def least_margin(self) -> float:
        return ATTAINABLE if self.exceeds_tolerance else LEAST_MARGIN

    def rounding_bounds(self, units: Units) -> Vector:
        """Above 1 where rounding could hide a flaw. The units is that of `data`."""
        farthest = max(units.farthest, largest(self.data / units.scale))
        terms = self.noise * units.scale
        shared_out = terms * (float(terms.sum()) / (largest(terms) or 1))  # the largest bears all
        return shared_out * SAFE_DISTANCE * farthest / self.margin

    @property
    def violations(self) -> Vector:
        return np.where(self.forbidden, self.relative, 0)

    @property
    def has_margin(self) -> bool:
        least = self.least_margin * self.margin_size
        return self.margin > max(least, self.neglected / NEGLECTED_SHARE)

    @property
    def is_proof(self) -> bool:
        return self.has_margin and not np.count_nonzero(self.relative[self.forbidden])


def crossed_bounds(model: ContinuousModel) -> CrossedBounds | None:
    rows, columns = crossed(model.row_lower, model.row_upper), crossed(model.lower, model.upper)
    return CrossedBounds(rows, columns) if rows or columns else None


def ray_problem(model: ContinuousModel) -> ContinuousModel:
    """The linear program whose rays are the model's: it has the further rows Qx = 0."""
    if model.Q is None:
        return model
    rows = model.Q.T[where(lengths_of(model.Q) > 0)]
    A, zeros = sp.vstack([model.A, rows], format="csc"), np.zeros(rows.shape[0])
    row_lower, row_upper = np.append(model.row_lower, zeros), np.append(model.row_upper, zeros)
    return Model(
        model.c, A, row_lower, row_upper, model.lower, model.upper, maximize=model.maximize
    )


def farkas_evidence(evaluator: Evaluator, y: Vector) -> Evidence:
    """The multipliers (-A'y, y) sum to 0 against any (x, Ax), yet to more against the bounds."""
    entries, size = evaluator.multipliers(np.zeros(len(evaluator.model.c)), y)
    relative, noise = significance(entries, size, ZERO)
    (unpriced, data), (margin, margin_size, neglected) = against_bounds(
        evaluator, entries, size, relative
    )
    scales = evaluator.scales.primal.scales(np.abs(data), data)
    allowance = TOLERANCE * float(np.abs(entries[~unpriced]) @ scales[~unpriced])
    return Evidence(
        relative,
        forbidden=unpriced,
        margin=margin,
        margin_size=margin_size,
        neglected=neglected,
        noise=noise,
        data=data,
        exceeds_tolerance=margin > allowance,
    )


def ray_evidence(evaluator: Evaluator, d: Vector) -> Evidence:
    """No entry of (d, Ad) moves toward a bound, and the objective improves."""
    model = evaluator.model
    entries, size = evaluator.values(d)
    blocked = np.isfinite(np.where(entries > 0, evaluator.upper, evaluator.lower))
    relative, noise = significance(entries, size, ZERO)
    # An entry is weighed against the objective by the most that its multiplier is likely to be.
    worth = np.abs(entries) * np.minimum(MOST_UNITS * evaluator.scales.dual.units, 1)
    return Evidence(
        relative,
        forbidden=blocked,
        margin=-model.sign * float(model.c @ d),
        margin_size=float(np.abs(model.c) @ np.abs(d)),
        neglected=float(worth[blocked & (relative == 0)].sum()),
        noise=noise,
        data=np.append(model.c, np.zeros(len(model.row_lower))),
    )
