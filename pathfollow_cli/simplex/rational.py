"""The primal simplex method with no rounding, on  [A  -I] x = 0,  lower <= x <= upper.

It starts from any basis, and minimises the sum of the violations until there is none. It is meant
for the last few pivots.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

from ..linalg.rational.lu import RationalLU
from ..linalg.rational.vectors import Bound, Sparse, WorkBudget, dot, subtract
from ..solution import Status

# After this many pivots in a row that do not move, Bland's rule takes over, which cannot cycle.
PATIENCE = 10
# The updates' numbers are as long as a solution's, so there are never more than these.
MOST_UPDATES = 8


class RationalSimplex:
    """`columns` are those of A. Every other sequence is for these and then the rows' activities.

    `number` is the kind of fraction that the data are.
    """

    def __init__(
        self,
        columns: Sequence[Sparse],
        cost: Sparse,
        bounds: tuple[Sequence[Bound], Sequence[Bound]],
        budget: WorkBudget,
        number: type[Fraction] = Fraction,
    ) -> None:
        self._lower, self._upper = bounds
        self._n, self._cost, self._budget, self._number = len(columns), cost, budget, number
        self._columns = [*columns, *({i: number(-1)} for i in range(len(bounds[0]) - self._n))]
        self.basic: set[int] = set()
        self.x: list[Fraction] = []
        self.y = Sparse()
        """The duals; a Farkas certificate if the status is INFEASIBLE."""
        self.ray = Sparse()
        self.is_feasible = False

    @property
    def objective(self) -> Fraction:
        return sum((cost * self.x[j] for j, cost in self._cost.items()), self._number())

    def optimize(
        self,
        basic: set[int],
        near: Sequence[float],
        units: Sequence[float],
        pivoted: Callable[[], object] = lambda: None,
    ) -> Status:
        self.begin(basic, near)
        return self.finish(units, pivoted)

    def begin(self, basic: set[int], near: Sequence[float]) -> None:
        """Find the values of a basis. A nonbasic variable is at the bound that it is `near`.

        Activities stand in for the columns that only rounding made independent.
        """
        self.basic = set(basic)
        self.x = [self._place(j, value) for j, value in enumerate(near)]
        self._factorize()
        if dependent := self._factors.dependent:
            self.basic -= set(dependent)
            self.basic |= {self._n + i for i in self._factors.spare_rows}
            self._factorize()
        rhs = Sparse()
        for j, value in enumerate(self.x):
            if value and j not in self.basic:
                subtract(rhs, value, self._columns[j], self._budget)
        values = self._factors.solve(rhs)
        for j in self.basic:
            self.x[j] = values.get(j, self._number())

    def price(self, cost: Sparse | None = None) -> None:
        """Find y, for the true costs or for others."""
        cost = self._cost if cost is None else cost
        self.y = self._factors.solve_transposed({j: cost[j] for j in self.basic if j in cost})

    def refutes(self, j: int) -> bool:
        """Whether nothing can bring this variable nearer to its bounds. If so, y proves it."""
        if not (side := self._side(j)):
            return False
        self.price(cost := {j: self._number(side)})
        return not self._gains(cost)

    def finish(self, units: Sequence[float], pivoted: Callable[[], object]) -> Status:
        """Pivot until there is a verdict. Prices compare in `units`."""
        number, idle = self._number, 0
        while True:
            excess = {j: number(side) for j in self.basic if (side := self._side(j))}
            self.is_feasible = not excess
            self.price(cost := excess or self._cost)
            if not (gains := self._gains(cost)):
                return Status.INFEASIBLE if excess else Status.OPTIMAL
            if idle > PATIENCE:
                q = min(gains)
            else:
                q = max(gains, key=lambda j: abs(gains[j]) * number(units[j]))
            way, column = number(1 if gains[q] > 0 else -1), self._factors.solve(self._columns[q])
            self.ray = {q: way}
            subtract(self.ray, way, column, self._budget)
            step, leaving = min((self._room(j, rate), j) for j, rate in self.ray.items())
            if isinstance(step, float):
                return Status.UNBOUNDED
            for j, rate in self.ray.items() if step else ():
                self.x[j] += step * rate
            idle = 0 if step else idle + 1
            if leaving != q:
                self.basic ^= {q, leaving}
                self._factors.replace(leaving, q, column)
                if len(self._factors.updates) > MOST_UPDATES:
                    self._factorize()
            pivoted()

    def _place(self, j: int, value: float) -> Fraction:
        finite = (b for b in (self._lower[j], self._upper[j]) if not isinstance(b, float))
        return min(finite, key=lambda bound: abs(bound - value), default=self._number())

    def _factorize(self) -> None:
        self._factors = RationalLU({j: self._columns[j] for j in sorted(self.basic)}, self._budget)

    def _side(self, j: int) -> int:
        return (self.x[j] > self._upper[j]) - (self.x[j] < self._lower[j])

    def _gains(self, cost: Sparse) -> Sparse:
        """Minus the reduced costs, of those variables that can move with profit."""
        gains = Sparse()
        for j, column in enumerate(self._columns):
            if j not in self.basic and self._lower[j] != self._upper[j]:
                gain = dot(column, self.y, self._budget) - cost.get(j, 0)
                if gain and self.x[j] != (self._upper if gain > 0 else self._lower)[j]:
                    gains[j] = gain
        return gains

    def _room(self, j: int, rate: Fraction) -> Bound:
        """The step to the next bound ahead. One that is violated stops only the way back."""
        behind, ahead = (self._lower[j], self._upper[j])[:: 1 if rate > 0 else -1]
        if side := self._side(j):
            ahead = behind if side * rate < 0 else math.inf
        return math.inf if isinstance(ahead, float) else (ahead - self.x[j]) / rate
