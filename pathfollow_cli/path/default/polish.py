"""From an interior optimum of a quadratic program to one whose active bounds hold exactly.

With those bounds as equations and the others dropped, the optimum solves a linear system, which is
the Newton system with another D. It is solved by short steps from the interior point, so that where
the solution is not unique it stays near that point, and so stays feasible.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...arrays import Vector, largest
from ...linalg.kkt.newton import BlockNorms, NewtonSystem
from ...linalg.sparse._products import product, transposed_product
from ..point import Point
from ._face import Face
from .regularized import Scales
from .scaled import ScaledProblem

# The guess at the active bounds is corrected this many times at most.
GUESSES = 4
# An active side's z / s grows by this factor, and any other's shrinks by the second.
STIFFER, SOFTER = 1e10, 1e-3
# The proximal terms on x and y, in the units of the point.
PROXIMAL = 1e-9
# The steps end after this many, or at one that keeps this share of the error.
STEPS, SLOW = 8, 0.5
# A side is nearly touched within the first share of the point; once polished, within the second.
TOUCHING, APPROACHED = 1e-9, 1e-14
# An error of this share of the point is rounding.
ROUNDING = 1e-15


def polished(
    problem: ScaledProblem, system: NewtonSystem, point: Point, before: Point | None, scales: Scales
) -> Iterator[Point]:
    """Candidates, each for a better guess than the last; and in case all fail, the point itself,
    moved onto the bounds that it nearly touches. Only their x and y are new.

    Near the optimum an active side's s falls faster than its z, and any other's more slowly.
    """
    column, sign, h = problem.side_column, problem.side_sign, problem.h
    s, z = point.s, point.z
    active = s * before.z < z * before.s if before else s * scales.dual < z * scales.primal
    face = Face(problem, point, active.copy())
    size = Scales(_typical(scales.primal, point.x), _typical(scales.dual, point.y, z))
    for _ in range(GUESSES):
        x, y, prices = _solve_on_face(problem, system, point.y, face, size)
        face.snap(x, APPROACHED * size.primal)  # A bound that has no price is only approached.
        yield Point(x, s, y, z)
        if not face.revise(x, prices, ROUNDING * size.primal, ROUNDING * size.dual):
            break
    x, is_touching = point.x.copy(), active & (s < TOUCHING * size.primal)
    x[column[is_touching]] = (sign * h)[is_touching]
    yield point.replace(x=x)


def _solve_on_face(
    problem: ScaledProblem, system: NewtonSystem, y: Vector, face: Face, size: Scales
) -> tuple[Vector, Vector, Vector]:
    """x, y and the reduced costs."""
    A, ratio = problem.A, size.dual / size.primal
    diagonal, x, loose = face.hold(STIFFER, SOFTER, ratio)
    system.factorize(diagonal, PROXIMAL * ratio, PROXIMAL / ratio)

    best, least = None, np.inf
    for _ in range(STEPS):
        primal, prices = problem.b - product(A, x), problem.slope(x) - transposed_product(A, y)
        dual = loose * prices
        error = max(largest(primal) / size.primal, largest(dual) / size.dual)
        if best is None or error < least:
            best = x, y, prices
        if not ROUNDING < error < SLOW * least:
            break
        least, aim = error, 1e-3 * error
        dx, dy = system.solve(dual, primal, BlockNorms(aim * size.dual, aim * size.primal))
        x, y = x + loose * dx, y + dy
    assert best is not None
    x, y, prices = best
    # A row that does not bind has a dual of exactly 0.
    n, y = len(problem.model.c), y.copy()
    y[A.indices[A.indptr[n] :][loose[n:] > 0]] = 0
    return x, y, prices


def _typical(otherwise: float, *parts: Vector) -> float:
    """The mean size, unless that is 0."""
    total = sum(float(np.abs(part).sum()) for part in parts)
    return total / sum(map(len, parts)) if total else otherwise
