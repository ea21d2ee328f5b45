"""The proximal method of multipliers (Rockafellar, 1976), as iterative refinement.

Bounds and rows are alike: they bound the values Kx, and have multipliers λ. Both x and λ are kept
with twice the digits. Each iteration forms their residuals as accurately, and then finds a
correction in ordinary doubles; see `subproblem.py`. The method needs no feasible start and no
interior, and neither a definite Q nor independent rows.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import scipy.sparse as sp

from ..arrays import DoubleDouble, Vector, largest
from ..candidates import Candidate, Check, Kind, Reply, Stop, far_along
from ..linalg.cholesky.factor import FactorizationError
from ..linalg.sparse._compensated import plus, residual
from ..model import ContinuousModel
from ..solution import Status
from .scaling import ScaledProblem
from .subproblem import Subproblem

ITERATIONS = 40
# The first weights of the proximal terms on x and on λ, and the least that they may become.
RHO, DELTA = 1e-7, 1e-6
LEAST_RHO, LEAST_DELTA = 1e-14, 1e-30
# A weight shrinks by the first factor when its residual keeps more than the second share.
SHRINKAGE, SLOW = 1e-2, 0.05


def refine(
    model: ContinuousModel,
    check: Check,
    x: Vector | None,
    duals: Vector | None,
    *,
    is_near: bool = False,
) -> Stop:
    """Offer ever better points, from a guess at x and the duals or from nothing.

    Unless the guess `is_near` the optimum, the first proximal term is centred at the origin. That
    brings back a guess which has drifted far out along directions that cost nothing.
    """
    reply = Reply.REJECTED
    with suppress(FactorizationError):
        for point, step in _iterates(model, x, duals, is_near):
            if (reply := check(Candidate(Kind.REFINED, *point))) is Reply.EXACT:
                break
            # If the model is unbounded, the steps tend to a ray.
            ray = Candidate(Kind.RAY, far_along(step), np.zeros_like(model.row_lower))
            if reply < Reply.ACCEPTED and check(ray) is Reply.ACCEPTED:
                return Stop(Status.UNBOUNDED)
    return Stop(Status.OPTIMAL if reply >= Reply.ACCEPTED else Status.STALLED)


def _iterates(
    model: ContinuousModel, x: Vector | None, duals: Vector | None, is_near: bool
) -> Iterator[tuple[tuple[DoubleDouble, DoubleDouble], Vector]]:
    """x and the duals, and the last change in x."""
    problem, (m, n) = ScaledProblem(model), model.A.shape
    Q, K, lower, upper = problem.Q, problem.K, problem.lower, problem.upper
    to_values, to_gradient = sp.csc_array(K.T), sp.csc_array(sp.vstack([-Q, K]))
    point: DoubleDouble = np.zeros((2, n))
    multipliers: DoubleDouble = np.zeros((2, n + m))
    guess: Vector = np.zeros(n)
    point[0] = np.clip(0, lower[:n], upper[:n])
    if x is not None and duals is not None:
        guess, multipliers[0] = problem.scale(x, duals)
        point[0] = guess if is_near else point[0]
        guess = guess - point[0]

    rho, delta, primal, dual = RHO, DELTA, np.inf, np.inf
    for _ in range(ITERATIONS):
        gradient = residual(problem.c, to_gradient, np.hstack([point, multipliers]))
        room = residual(lower, to_values, point), residual(upper, to_values, point)
        subproblem = Subproblem(Q, K, gradient, *room, multipliers[0], rho, delta)
        step, change, sides = subproblem.solve(guess)
        point, guess = plus(point, step), np.zeros(n)
        if change is None:
            continue
        multipliers = plus(multipliers, change) * (sides != 0)
        bounds = np.where(sides > 0, lower, upper)[:n]
        on_bounds = np.where(sides[:n] != 0, [bounds, np.zeros(n)], point)
        yield problem.unscale(on_bounds, multipliers), step * problem.columns

        # The new residuals are those of the proximal terms.
        before, primal, dual = (primal, dual), delta * largest(change), rho * largest(step)
        if primal > SLOW * before[0]:
            delta = max(SHRINKAGE * delta, LEAST_DELTA)
        if dual > SLOW * before[1]:
            rho = max(SHRINKAGE * rho, LEAST_RHO)
