"""How far a point of a quadratic program is from optimal, when it is given with twice the digits.

The errors are those of `optimality.py`. But every sum is formed in double-double arithmetic, so its
rounding is too slight to hide an error.
"""

from __future__ import annotations

import numpy as np
import scipy.sparse as sp

from ..arrays import DoubleDouble, Vector, largest
from ..linalg.rounding import ROUNDING
from ..linalg.sparse._compensated import residual
from ._scales import MOST_UNITS
from .optimality import CONSTANT_SHARE, Evaluator


def refined_error(
    evaluator: Evaluator, x: DoubleDouble, duals: DoubleDouble
) -> tuple[float, float]:
    """The objective, and the worst of the primal error, the dual error and the gap."""
    model, units, n = evaluator.model, evaluator.scales, x.shape[1]
    assert model.Q is not None
    values, value_sizes = evaluator.values(x[0])
    to_values = sp.hstack([sp.eye_array(n), model.A.T], format="csc")
    above_lower = -residual(evaluator.lower, to_values, x)
    below_upper = residual(evaluator.upper, to_values, x)
    violations = np.maximum(-np.minimum(above_lower, below_upper), 0)

    to_prices = sp.vstack([-model.Q, model.A], format="csc")
    prices = np.append(residual(model.c, to_prices, np.hstack([x, duals])), duals[0])
    price_sizes = evaluator.prices(x[0], duals[0])[1]
    distances = np.abs(np.where(model.sign * prices > 0, above_lower, below_upper))

    # A multiplier is an error in the cost of its value. It acts over that value's size plus a unit,
    # which Q may show to be small; or, if that is less, as far as the bound that it faces.
    reach = units.primal.units.copy()
    reach[:n] = np.fmin(reach[:n], price_sizes[:n] / np.abs(model.Q.diagonal()))
    reach += np.abs(values)
    is_priced = distances <= reach
    gap = np.abs(prices) @ (np.minimum(distances, reach) + violations)
    primal = violations / _scales(units.primal.units, value_sizes)
    # The data are rounded too, which can tilt a direction that is meant to be flat.
    unexplained = np.maximum(np.abs(prices) - ROUNDING * price_sizes, 0)
    dual = unexplained / _scales(units.dual.units, price_sizes)

    objective = evaluator.accurate_objective(x)
    scale = max(abs(objective), units.objective_unit, CONSTANT_SHARE * abs(model.constant))
    return objective, largest(np.concatenate([primal, dual[~is_priced], [gap / scale]]))


def _scales(units: Vector, sizes: Vector) -> Vector:
    """The last term is for sums so large that even twice the digits end above their unit."""
    return units + np.minimum(sizes, MOST_UNITS * units) + ROUNDING * sizes
