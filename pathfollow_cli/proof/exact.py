"""The sums of `optimality` and `certificates` in rational arithmetic, each rounded only once.

A double is an integer times a power of 2, and so are sums and products of doubles. A vector of them
is held as Python integers over one shared power, which spares the common divisors of `Fraction`.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Mask, Vector, lengths_of
from ..model import ContinuousModel
from .optimality import Evaluator, Sums

MANTISSA_BITS = 53


@dataclass(frozen=True, eq=False)
class Dyadic:
    """The vector numerators / 2**shift."""

    numerators: np.ndarray[tuple[int, ...], np.dtype[Any]]
    shift: int

    @classmethod
    def of(cls, values: Vector) -> Dyadic:
        """The values must be finite."""
        fractions, exponents = np.frexp(values)
        mantissas = np.ldexp(fractions, MANTISSA_BITS).astype(np.int64).astype(object)
        least = int(exponents.min(initial=0))
        return cls(mantissas << (exponents - least).astype(object), MANTISSA_BITS - least)

    def __getitem__(self, at: Any) -> Dyadic:
        return Dyadic(self.numerators[at], self.shift)

    def __sub__(self, other: Dyadic) -> Dyadic:
        shift = max(self.shift, other.shift)
        left, right = (part.numerators << (shift - part.shift) for part in (self, other))
        return Dyadic(left - right, shift)

    def __mul__(self, other: Dyadic) -> Dyadic:
        return Dyadic(self.numerators * other.numerators, self.shift + other.shift)

    def summed(self, groups: Any, count: int) -> Dyadic:
        """The sum of each of `count` groups, given the group of each entry."""
        sums = np.zeros(count, object)
        np.add.at(sums, groups, self.numerators)
        return Dyadic(sums, self.shift)

    def total(self) -> Dyadic:
        return self.summed(np.zeros(len(self.numerators), np.intp), 1)

    def rounded(self) -> Vector:
        denominator = 1 << self.shift
        return np.array([_quotient(n, denominator) for n in self.numerators.tolist()], np.float64)


class ExactEvaluator(Evaluator):
    """Sizes only scale the errors, so they stay in floating point."""

    def __init__(self, model: ContinuousModel) -> None:
        super().__init__(model)
        self._entries = Dyadic.of(model.A.data)
        self._rows = model.A.indices
        self._columns = np.repeat(np.arange(len(model.c)), lengths_of(model.A))

    def values(self, x: Vector) -> tuple[Vector, Vector]:
        return np.append(x, self._activities(x).rounded()), super().values(x)[1]

    def multipliers(self, c: Vector, y: Vector) -> tuple[Vector, Vector]:
        return np.append(self._reduced_costs(c, y).rounded(), y), super().multipliers(c, y)[1]

    def pull(self, x: Vector) -> tuple[Vector, Vector]:
        return self._pull(x).rounded(), super().pull(x)[1]

    def prices(self, x: Vector, y: Vector, pull: Sums | None = None) -> Sums:
        prices, sizes = super().prices(x, y, pull)
        if self.model.Q is not None:
            prices[: len(x)] = (self._reduced_costs(self.model.c, y) - self._pull(-x)).rounded()
        return prices, sizes

    def overshoots(self, x: Vector, values: Vector) -> Vector:
        """Rounding an activity could put it on its bound, so the bound is subtracted first."""
        violations, activities = self.violations(values), self._activities(x)
        rows = violations[len(x) :]
        rows[np.isfinite(rows)] = 0
        for sign, bounds in ((-1, self.model.row_lower), (1, self.model.row_upper)):
            at = np.isfinite(bounds)
            excess = sign * (activities[at] - Dyadic.of(bounds[at])).rounded()
            rows[at] = np.maximum(rows[at], excess)
        return violations

    def farkas_margin(self, y: Vector, priced: Mask) -> float:
        """The sum of those entries of (-A'y, y), each times the bound that it faces."""
        n = len(self.model.c)
        d, rows = self._reduced_costs(np.zeros(n), y), Dyadic.of(y)
        entries = Dyadic(np.append(d.numerators, rows.numerators << d.shift - rows.shift), d.shift)
        bounds = np.where(entries.numerators > 0, self.lower, self.upper)
        return float((entries[priced] * Dyadic.of(bounds[priced])).total().rounded()[0])

    def _activities(self, x: Vector) -> Dyadic:
        terms = self._entries * Dyadic.of(x)[self._columns]
        return terms.summed(self._rows, len(self.model.row_lower))

    def _pull(self, x: Vector) -> Dyadic:
        Q = self.model.Q
        assert Q is not None
        terms = Dyadic.of(Q.data) * Dyadic.of(x)[np.repeat(np.arange(len(x)), lengths_of(Q))]
        return terms.summed(Q.indices, len(x))

    def _reduced_costs(self, c: Vector, y: Vector) -> Dyadic:
        terms = self._entries * Dyadic.of(y)[self._rows]
        return Dyadic.of(c) - terms.summed(self._columns, len(c))


def dot(u: Vector, v: Vector) -> float:
    return float((Dyadic.of(u) * Dyadic.of(v)).total().rounded()[0])


def _quotient(numerator: int, denominator: int) -> float:
    try:
        return numerator / denominator  # Python rounds this correctly.
    except OverflowError:
        return math.inf if numerator > 0 else -math.inf
