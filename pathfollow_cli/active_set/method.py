"""The proximal method of multipliers (Rockafellar, 1976), as iterative refinement.

Bounds and rows are alike: they bound the values Kx, where K = [I; A], and have multipliers λ.

    minimise c'x + x'Qx/2   subject to   lower <= Kx <= upper

x and λ are kept with twice the digits. Each iteration forms their residuals as accurately, and
then finds a correction in ordinary doubles; see `subproblem.py`. The method needs no feasible
start, no interior, and neither a definite Q nor independent rows.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from ..arrays import DoubleDouble, Vector, largest
from ..linalg._compensated import plus, residual
from ..model import Model
from .scaling import least_squares_scaling
from .subproblem import Subproblem

ITERATIONS = 60
# The first proximal terms on x and on λ, for a scaled model; and the least that they may become.
RHO, DELTA = 1e-7, 1e-6
LEAST_RHO, LEAST_DELTA = 1e-14, 1e-30
# A term shrinks by the first factor when its residual keeps more than the second share.
SHRINKAGE, SLOW = 1e-2, 0.05


class Refined(NamedTuple):
    x: DoubleDouble
    duals: DoubleDouble
    step: Vector
    """The last change in x. If the model is unbounded, these tend to a ray."""


def refinements(
    model: Model, x: Vector | None, duals: Vector | None
) -> Iterator[Refined]:
    """Ever better x and duals, from a guess at them or from nothing."""
    assert model.Q is not None
    m, n = model.A.shape
    rows, columns, weight = least_squares_scaling(model)
    if x is None or duals is None:
        x, multipliers = np.zeros(n), np.zeros(n + m)
    else:
        multipliers = np.append(model.c + model.Q @ x - duals @ model.A, duals)
    units = np.append(columns, 1 / rows)
    lower = np.append(model.lower, model.row_lower) / units
    upper = np.append(model.upper, model.row_upper) / units
    x, multipliers = x / columns, multipliers * units * weight * model.sign
    S = sp.diags_array(columns)
    K = sp.vstack([sp.eye_array(n), sp.diags_array(rows) @ model.A @ S], format="csr")
    Q, c = sp.csc_array(S @ model.Q @ S * (weight * model.sign)), model.c * columns * weight * model.sign
    to_values, to_prices = sp.csc_array(K.T), sp.vstack([-Q, K], format="csc")
    values = K @ x
    distance = np.where(multipliers > 0, values - lower, upper - values)
    multipliers[~(distance < np.abs(multipliers))] = 0

    origin = np.clip(0, lower[:n], upper[:n])
    guess = x - origin
    x = np.stack([origin, np.zeros(n)])
    multipliers = np.stack([multipliers, np.zeros(n + m)])
    rho, delta = RHO, DELTA
    primal = dual = np.inf
    for _ in range(ITERATIONS):
        gradient = residual(c, to_prices, np.hstack([x, multipliers]))
        room = residual(lower, to_values, x), residual(upper, to_values, x)
        problem = Subproblem(Q, K, gradient, *room, multipliers[0], rho, delta)
        step, change, sides, is_solved = problem.solve(guess)
        guess = np.zeros(n)
        x = plus(x, step)
        if not is_solved:
            continue
        multipliers = plus(multipliers, change)
        multipliers[:, sides == 0] = 0
        bound = np.where(sides > 0, lower, upper)[:n]
        snapped = np.where(sides[:n] != 0, [bound, np.zeros(n)], x)
        duals = multipliers[:, n:] * (rows / weight * model.sign)
        yield Refined(snapped * columns, duals, step * columns)
        before, primal, dual = (primal, dual), delta * largest(change), rho * largest(step)
        if primal > SLOW * before[0]:
            delta = max(SHRINKAGE * delta, LEAST_DELTA)
        if dual > SLOW * before[1]:
            rho = max(SHRINKAGE * rho, LEAST_RHO)
