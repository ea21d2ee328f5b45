"""Sensitivity: the interval of each cost and each row bound over which a basis stays optimal."""

from __future__ import annotations

import numpy as np

from ..arrays import Vector, where
from ..model import ContinuousModel
from ..options import Options
from ..runtime.monitor import Monitor
from ..solution import Basis, Ranges
from ._ranging import cost_shifts, value_shifts
from ._tableau import Move
from .form import BoundedForm
from .phases import NOISE, SMALLEST, Simplex
from .warm_start import take_basis
from .work_limit import WorkLimit

# An end that is below this share of the number that it was reached from has cancelled.
CANCELLED = 1e-13


def ranges(model: ContinuousModel, basis: Basis) -> Ranges | None:
    """Those of an optimal basis, from it alone. None if it is singular in floating point."""
    form = BoundedForm(model)
    simplex = Simplex(form, WorkLimit(Monitor(Options())), None)
    tableau = simplex.tableau
    tableau.factors.dependent = SMALLEST
    take_basis(simplex, basis)
    if tableau.repairs:
        return None
    tableau.update_primal(2)
    tableau.update_dual(2, doubled=True)  # An end may be a tiny reduced cost over a tiny entry.
    return Ranges(_of_costs(simplex), _of_rows(simplex))


def _of_costs(simplex: Simplex) -> Vector:
    """A nonbasic column's cost can move until its own reduced cost is 0."""
    form, n = simplex.form, len(simplex.form.model.c)
    move, d = simplex.move[:n], simplex.d[:n]
    may_rise, may_fall = ((move == way) | (move == Move.EITHER) for way in (Move.UP, Move.DOWN))
    shifts = np.column_stack(
        [
            np.where(may_rise, np.minimum(-d, 0), -np.inf),
            np.where(may_fall, np.maximum(-d, 0), np.inf),
        ]
    )
    positions = where(simplex.basic < n)
    shifts[simplex.basic[positions]] = cost_shifts(simplex.tableau, positions)
    return _shifted(form.model.c, np.sort(shifts * form.price_units[:n, None]))


def _of_rows(simplex: Simplex) -> Vector:
    model, n = simplex.form.model, len(simplex.form.model.c)
    lower, upper, units = model.row_lower, model.row_upper, simplex.form.value_units[n:]
    # Refinement leaves a trace in an activity of 0, which is not worth printing.
    scaled = np.where(np.abs(simplex.x[n:]) > NOISE**2, simplex.x[n:], 0.0)
    activity = np.clip(scaled * units, lower, upper)
    is_equation, is_free = lower == upper, np.isinf(lower) & np.isinf(upper)
    is_low = activity - lower <= upper - activity

    # A bound that does not bind can come as near as the activity.
    ends = np.column_stack([activity, activity])
    ends[is_free | (is_low & ~is_equation), 0] = -np.inf
    ends[is_free | ~is_low, 1] = np.inf

    is_binding = ~is_free
    is_binding[simplex.basic[simplex.basic >= n] - n] = False
    rows = where(is_binding)
    shifts = value_shifts(simplex.tableau, rows + np.int32(n))
    ends[rows] = _shifted(activity[rows], shifts * units[rows, None])
    # Neither bound of a range may pass the other.
    at_lower, at_upper = (is_binding & ~is_equation & side for side in (is_low, ~is_low))
    ends[at_lower, 1] = np.minimum(ends[:, 1], upper)[at_lower]
    ends[at_upper, 0] = np.maximum(ends[:, 0], lower)[at_upper]
    return ends + 0.0


def _shifted(values: Vector, shifts: Vector) -> Vector:
    ends = values[:, None] + shifts
    return np.where(np.abs(ends) <= CANCELLED * np.abs(values[:, None]), 0.0, ends)
