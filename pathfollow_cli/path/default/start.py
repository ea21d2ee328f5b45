"""Mehrotra's starting point (SIAM J. Optim. 2, 1992), for a problem with general bounds."""

import numpy as np

from ...arrays import Mask, Matrix, Vector, largest, where
from ...linalg.kkt.newton import NewtonSystem
from ...linalg.sparse._products import diagonal, product, slope, transposed_product
from ..point import Point
from ._shifts import mean_room, pairs_at, shift_pairs
from .regularized import Scales
from .scaled import ScaledProblem

# A bound is *distant* if it is at least this far away, and an outlier beside the size of x: it
# usually stands in for infinity. A cost is *steep* if it is an outlier: it is usually a penalty.
DISTANT, OUTLIER_RATIO = 1e7, 1e4
# The least shift, relative to the scale: the least-squares point may lie on every bound.
LEAST_SHIFT = 1e-4
# A start much smaller than the solution stalls, and one much larger only costs a few steps.
FAR_OUT = 100
# Enough of a shift in the zero block for static pivots, when D is 1.
INDEFINITE_SHIFT = 1e-8
# And enough to keep y from drifting along dependent rows.
DEFINITE_SHIFT = 1e-12


def mehrotra_start(
    problem: ScaledProblem, system: NewtonSystem, *, far_out: bool = False
) -> tuple[Point, Scales]:
    """Least-squares solutions of the equations, then shifts that make s and z well positive.

    The start guesses that distant bounds will not be reached, and that steep costs will be paid.
    `far_out` guesses the opposite of both, and that x is larger than it looks.
    """
    A, c, column, sign = problem.A, problem.c, problem.side_column, problem.side_sign
    m, n = A.shape
    steep = _steep(problem) if far_out else None
    mild_costs = c if steep is None else np.where(steep, 0, c)
    weight = 1.0 if problem.Q is None else _typical_curvature(problem.Q)
    shift = DEFINITE_SHIFT if system.is_definite else INDEFINITE_SHIFT
    system.factorize(weight, shift=shift / weight)
    x = np.minimum(np.maximum(problem.lower, 0), problem.upper)
    x += system.estimate(np.zeros(n), problem.b - product(A, x))[0]
    if problem.Q is not None:
        mild_costs = slope(mild_costs, problem.Q, x)
    minus_reduced_costs, y = system.estimate(mild_costs, np.zeros(m))
    if problem.Q is not None:
        minus_reduced_costs = transposed_product(A, y) - mild_costs
    s, z = pairs_at(problem, x, minus_reduced_costs)

    size = largest(x)
    near = np.ones(len(s), np.bool_) if far_out else _near(s, size)
    primal_scale = max(size, mean_room(s, problem.h, near))
    scales = Scales(primal_scale or 1.0, largest(mild_costs) or weight)
    mu = scales.primal * scales.dual
    if pairs := int(np.count_nonzero(near)):
        mu = shift_pairs(s, z, near, LEAST_SHIFT * scales.primal, LEAST_SHIFT * scales.dual) / pairs
    if steep is not None:
        s, mu = FAR_OUT * s, FAR_OUT * mu
        pressed = where(steep[column] & (sign * c[column] > 0))
        z[pressed] += np.abs(c[column[pressed]])
        s[pressed] = mu / z[pressed]
        x[column[pressed]] = sign[pressed] * (problem.h[pressed] + s[pressed])
    elif pairs < len(s):
        z[~near] = mu / s[~near]
    return Point(x, s, y, z), scales


def _typical_curvature(Q: Matrix) -> float:
    """Distances are weighed alike with Q, whose entries off the diagonal the system always has."""
    entries = diagonal(Q)
    entries = entries[entries > 0]
    return float(entries.sum()) / len(entries) if len(entries) else 1.0


def _near(s: Vector, size: float) -> Mask:
    near = s < max(DISTANT, OUTLIER_RATIO * size)
    if size or np.count_nonzero(s[near]):
        return near
    # Only distant bounds give the problem any scale, so the nearest of them are real.
    return s <= OUTLIER_RATIO * float(s[~near].min(initial=np.inf))


def _steep(problem: ScaledProblem) -> Mask:
    """The columns whose costs stand far above the rest, and press them against a bound."""
    size = np.abs(problem.c)
    levels = np.unique(size[size > 0])
    jumps = levels[1:] / levels[:-1]
    cutoff = float(levels[jumps.argmax()]) if largest(jumps) > OUTLIER_RATIO else np.inf
    facing = np.where(problem.c > 0, problem.lower, problem.upper)
    steep: Mask = (size > cutoff) & np.isfinite(facing)
    return steep
