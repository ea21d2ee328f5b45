"""The primal simplex method with no rounding, on  [A  -I] x = 0,  lower <= x <= upper.

It starts from any basis, and minimises the sum of the violations until there is none. It is meant
for the last few pivots, so it factorises each basis afresh.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TypeAlias

from ..linalg.rational import Meter, Sparse, dot, subtract
from ..linalg.rational_lu import RationalLU
from ..solution import Status

Bound: TypeAlias = Fraction | float
"""A float is infinite."""

# After this many pivots in a row that do not move, Bland's rule takes over, which cannot cycle.
PATIENCE = 10


class RationalSimplex:
    """`columns` are those of A. Every other sequence is for these and then the rows' activities."""

    def __init__(
        self,
        columns: Sequence[Sparse],
        cost: Sparse,
        bounds: tuple[Sequence[Bound], Sequence[Bound]],
        meter: Meter,
    ) -> None:
        self._lower, self._upper = bounds
        self._n, self._cost, self._meter = len(columns), cost, meter
        self._columns = [*columns, *({i: Fraction(-1)} for i in range(len(bounds[0]) - self._n))]
        self.basic: set[int] = set()
        self.x: list[Fraction] = []
        self.y = Sparse()
        """The duals; a Farkas certificate if the status is INFEASIBLE."""
        self.ray = Sparse()
        self.is_feasible = False

    @property
    def objective(self) -> Fraction:
        return sum((cost * self.x[j] for j, cost in self._cost.items()), Fraction())

    def optimize(
        self,
        basic: set[int],
        near: Sequence[float],
        units: Sequence[float],
        pivoted: Callable[[], object] = lambda: None,
    ) -> Status:
        """A nonbasic variable starts at the bound that it is `near`. Prices compare in `units`."""
        self.basic = set(basic)
        self.x = [self._place(j, value) for j, value in enumerate(near)]
        factors, idle = self._first_factors(), 0
        while True:
            excess = {j: Fraction(side) for j in self.basic if (side := self._side(j))}
            self.is_feasible = not excess
            cost = excess or self._cost
            self.y = factors.solve_transposed({j: cost[j] for j in self.basic if j in cost})
            if not (gains := self._gains(cost)):
                return Status.INFEASIBLE if excess else Status.OPTIMAL
            q = (
                min(gains)
                if idle > PATIENCE
                else max(gains, key=lambda j: abs(gains[j]) * units[j])
            )
            way = Fraction(1 if gains[q] > 0 else -1)
            self.ray = {q: way}
            subtract(self.ray, way, factors.solve(self._columns[q]), self._meter)
            step, leaving = min((self._room(j, rate), j) for j, rate in self.ray.items())
            if isinstance(step, float):
                return Status.UNBOUNDED
            for j, rate in self.ray.items():
                self.x[j] += step * rate
            idle = 0 if step else idle + 1
            if leaving != q:
                self.basic ^= {q, leaving}
                factors = self._factorize()
            pivoted()

    def _place(self, j: int, value: float) -> Fraction:
        finite = (b for b in (self._lower[j], self._upper[j]) if not isinstance(b, float))
        return min(finite, key=lambda bound: abs(bound - value), default=Fraction())

    def _factorize(self) -> RationalLU:
        return RationalLU({j: self._columns[j] for j in sorted(self.basic)}, self._meter)

    def _first_factors(self) -> RationalLU:
        """Activities stand in for the columns that only rounding made independent."""
        factors = self._factorize()
        if factors.dependent:
            self.basic -= set(factors.dependent)
            self.basic |= {self._n + i for i in factors.spare_rows}
            factors = self._factorize()
        rhs = Sparse()
        for j, value in enumerate(self.x):
            if value and j not in self.basic:
                subtract(rhs, value, self._columns[j], self._meter)
        values = factors.solve(rhs)
        for j in self.basic:
            self.x[j] = values.get(j, Fraction())
        return factors

    def _side(self, j: int) -> int:
        return (self.x[j] > self._upper[j]) - (self.x[j] < self._lower[j])

    def _gains(self, cost: Sparse) -> Sparse:
        """Minus the reduced costs, of those variables that can move with profit."""
        gains = Sparse()
        for j, column in enumerate(self._columns):
            if j not in self.basic and self._lower[j] != self._upper[j]:
                gain = dot(column, self.y, self._meter) - cost.get(j, 0)
                if gain and self.x[j] != (self._upper if gain > 0 else self._lower)[j]:
                    gains[j] = gain
        return gains

    def _room(self, j: int, rate: Fraction) -> Bound:
        """The step to the next bound ahead. One that is violated stops only the way back."""
        behind, ahead = (self._lower[j], self._upper[j])[:: 1 if rate > 0 else -1]
        if side := self._side(j):
            ahead = behind if side * rate < 0 else math.inf
        return math.inf if isinstance(ahead, float) else (ahead - self.x[j]) / rate
