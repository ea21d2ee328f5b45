"""The chapter's step rules. Each moves along an arc: a line, or a Taylor polynomial.

All approximate one curve through the current point (s, z): the homotopy (18.12), with its end
moved from the optimum to the central path at μ. Along it the residuals are 1 - t times their
present values, and

    s(t) z(t) = (1 - t) s z + t μ.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np

from ...arrays import Vector, largest
from .._point import boundary
from ..point import Newton, Point, State, Step

# The search for θ halves the interval of its logarithm this often, which leaves only rounding
# error. It starts from the least θ, as a diverging run takes ever shorter steps.
BISECTIONS, LEAST_THETA = 62, 1e-300
# The series is cut at a term this many times larger than the point, before products of terms
# overflow; or this many times smaller, when it no longer changes the sum.
HUGE_TERM, TINY_TERM = 1e100, 1e-16


class Arc(NamedTuple):
    """The curve  point + Σ t^k terms[k - 1],  which aims at μ and is followed as far as t = θ."""

    terms: Sequence[Point]
    mu: float
    theta: float

    def step_from(self, point: Point) -> Step:
        for k, term in enumerate(self.terms, 1):
            point = point.moved(term, self.theta**k, self.theta**k)
        return Step(point, self.mu, self.theta)


@dataclass(frozen=True)
class ArcRule(ABC):
    """A step rule that aims at δ times (18.5), and lets no component fall by more than r of it."""

    delta: float
    r: float

    @abstractmethod
    def arc(self, state: State, newton: Newton) -> Arc: ...

    def __call__(self, state: State, newton: Newton) -> Step:
        return self.arc(state, newton).step_from(state.point)


class TextbookStep(ArcRule):
    """The body of Figure 18.1. With δ = 0 it is the affine-scaling method."""

    def arc(self, state: State, newton: Newton) -> Arc:
        point, mu = state.point, self.delta * state.average
        direction = newton(mu - point.s * point.z)
        limit = min(self._limit(point.s, direction.s), self._limit(point.z, direction.z))
        return Arc([direction], mu, min(self.r * limit, 1.0))

    def _limit(self, v: Vector, dv: Vector) -> float:
        """(18.6): the step at which a component reaches zero."""
        return boundary(v, dv)[0]


class ShortStep(TextbookStep):
    def _limit(self, v: Vector, dv: Vector) -> float:
        """(18.7): the step at which a component reaches zero, or doubles."""
        return boundary(v, -np.abs(dv))[0]


@dataclass(frozen=True)
class TaylorStep(ArcRule):
    """Exercise 18.6. At order 1 it is the textbook's step.

    Far from the path the series converges only for small t, and more terms shorten the step. So
    of the polynomials up to the order, the one that goes furthest is taken.
    """

    order: int

    def arc(self, state: State, newton: Newton) -> Arc:
        point, mu = state.point, self.delta * state.average
        terms: list[Point] = []
        ratios: list[Vector] = []
        degree, theta = 1, LEAST_THETA
        for term in islice(taylor_terms(point, newton, mu), self.order):
            terms.append(term)
            ratios.append(np.append(term.s / point.s, term.z / point.z))
            if self._allows(ratios, theta):
                degree, theta = len(terms), self._longest(ratios, theta)
            if not TINY_TERM < largest(ratios[-1]) < HUGE_TERM:
                break
        return Arc(terms[:degree], mu, theta)

    def _allows(self, ratios: Sequence[Vector], t: float) -> bool:
        """Whether every component's relative change, Σ t^k ratios[k - 1], is at least -r."""
        change = np.zeros_like(ratios[0])
        for ratio in reversed(ratios):
            change += ratio
            change *= t
        return bool(change.min(initial=0.0) >= -self.r)

    def _longest(self, ratios: Sequence[Vector], low: float) -> float:
        """A step beyond `low`, itself allowed, at which some component has lost r of it; or 1."""
        if self._allows(ratios, high := 1.0):
            return high
        for _ in range(BISECTIONS):
            middle = low**0.5 * high**0.5
            low, high = (middle, high) if self._allows(ratios, middle) else (low, middle)
        return low


def taylor_terms(point: Point, newton: Newton, mu: float) -> Iterator[Point]:
    """The curve's Taylor coefficients d_k, its k-th derivatives at t = 0 over k!, for k = 1, 2, ...

    d_1 is Newton's direction. The powers t^k, k > 1, give the same matrix, no residuals, and

        Z ds_k + S dz_k = -Σ ds_j dz_(k-j),   0 < j < k.
    """
    terms = [newton(mu - point.s * point.z)]
    yield terms[0]
    for_residuals = newton(np.zeros_like(point.s))  # the part that every solve has in common
    while True:
        products = [a.s * b.z for a, b in zip(terms, reversed(terms), strict=True)]
        terms.append(newton(-np.sum(products, axis=0)).moved(for_residuals, -1, -1))
        yield terms[-1]
