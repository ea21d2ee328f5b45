"""Sensitivity: the interval of each cost and each row bound over which a basis stays optimal."""

from __future__ import annotations

import numpy as np

from ..arrays import Mask, Vector, where
from ..linalg.sparse.matrix_scaling import MatrixScaling
from ..model import ContinuousModel
from ..options import Options
from ..runtime.monitor import Monitor
from ..solution import Basis, Ranges
from ._ranging import cost_shifts, value_shifts
from ._tableau import Move
from ._units import price_units
from .solve import NOISE, Simplex, new_program
from .warm_start import take_basis
from .work_limit import WorkLimit

# An end that is below this share of the number that it was reached from has cancelled.
CANCELLED = 1e-13
# A basic column depends on the others if no more than this share of it is left for a pivot.
DEPENDENT = 2e-15


def ranges(model: ContinuousModel, basis: Basis, is_chosen: Mask | None = None) -> Ranges | None:
    """Those of an optimal basis, from it alone. None if it is singular in floating point.

    The mask is over the columns and then the rows. Those that it leaves out cost no solve.
    """
    simplex = Simplex(
        model, new_program(MatrixScaling(model.A)), WorkLimit(Monitor(Options())), None
    )
    tableau = simplex.tableau
    tableau.factors.dependent = DEPENDENT
    take_basis(tableau, basis)
    if tableau.repairs:
        return None
    tableau.update_primal(2)
    tableau.update_dual(2, doubled=True)  # An end may be a tiny reduced cost over a tiny entry.
    is_chosen = np.ones(sum(model.A.shape), np.bool_) if is_chosen is None else is_chosen
    columns, rows = np.split(is_chosen, [len(model.c)])
    found = Ranges(_of_costs(simplex, columns), _of_rows(simplex, rows))
    found.costs[~columns] = found.rows[~rows] = np.nan
    return found


def _of_costs(simplex: Simplex, is_chosen: Mask) -> Vector:
    """A nonbasic column's cost can move until its own reduced cost is 0."""
    variables, n = simplex.tableau.arrays(), len(simplex.model.c)
    move, d, basic = variables.move[:n], variables.d[:n], variables.basic
    may_rise, may_fall = ((move == way) | (move == Move.EITHER) for way in (Move.UP, Move.DOWN))
    shifts = np.column_stack(
        [
            np.where(may_rise, np.minimum(-d, 0), -np.inf),
            np.where(may_fall, np.maximum(-d, 0), np.inf),
        ]
    )
    positions = where(np.isin(basic, where(is_chosen)))
    shifts[basic[positions]] = cost_shifts(simplex.tableau, positions)
    return _shifted(simplex.model.c, np.sort(shifts * price_units(simplex.lp)[:n, None]))


def _of_rows(simplex: Simplex, is_chosen: Mask) -> Vector:
    model, n, variables = simplex.model, len(simplex.model.c), simplex.tableau.arrays()
    x, basic = variables.x, variables.basic
    lower, upper, units = model.row_lower, model.row_upper, simplex.tableau.A.units[n:]
    # Refinement leaves a trace in an activity of 0, which is not worth printing.
    scaled = np.where(np.abs(x[n:]) > NOISE**2, x[n:], 0.0)
    activity = np.clip(scaled * units, lower, upper)
    is_equation, is_free = lower == upper, np.isinf(lower) & np.isinf(upper)
    is_low = activity - lower <= upper - activity

    # A bound that does not bind can come as near as the activity.
    ends = np.column_stack([activity, activity])
    ends[is_free | (is_low & ~is_equation), 0] = -np.inf
    ends[is_free | ~is_low, 1] = np.inf

    is_binding = is_chosen & ~is_free
    is_binding[basic[basic >= n] - n] = False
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
