"""A conflict in a model whose relaxation is feasible, by Chinneck's deletion filter.

No certificate points to such a conflict, so each step is a search of its own. The members are
bounds, as in a linear conflict. What makes the model discrete is taken as given: integrality, sets,
the conditions of indicator rows, and the bounds 0 and 1 of a binary column.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..arrays import Indices, Mask, where
from ..discrete import SOS, Indicator
from ..model import Model
from ..solution import Status
from .budget import Budget
from .conflict import restricted
from .elastic import limits_of, loosest_limits
from .findings import Progress

# Without some bounds a search may never end. A trial gets this many times the nodes that proved
# the whole model infeasible, but no fewer than the least.
NODE_FACTOR, LEAST_NODES = 10, 2000


class DeletionFilter:
    """`system` is proven infeasible at all times, so the filter can stop anywhere.

    A *side* is a position among the lower bounds of the columns and rows, and then the upper ones.
    """

    def __init__(
        self, model: Model, nodes: int, budget: Budget, tell: Callable[[Progress], object]
    ) -> None:
        """It took `nodes` to show that the model is infeasible."""
        self._model, self._budget, self._tell = model, budget, tell
        self._node_limit = max(NODE_FACTOR * nodes, LEAST_NODES)
        self._stated, self._loosened = limits_of(model), loosest_limits(model)
        lower, upper = self._stated
        self._is_member = np.append(lower > self._loosened[0], upper < self._loosened[1])
        self._is_needed = np.zeros_like(self._is_member)

    @property
    def system(self) -> Model:
        return self._keeping(self._is_member)

    @property
    def undecided(self) -> Indices:
        """The members that are not shown to be needed."""
        return where(self._is_member & ~self._is_needed)

    def run(self) -> None:
        """Rows go first, so that the columns keep their bounds for most of the searches."""
        (m, n), sides = self._model.A.shape, where(self._is_member)
        places = sides % (n + m)
        self._filter(sides[places >= n])
        is_linked = np.isin(places, self._columns_in(_either_side(self._is_member)[n:]))
        self._filter(sides[(places < n) & ~is_linked])
        self._filter(sides[is_linked])

    def _filter(self, sides: Indices) -> None:
        """Drops them all if the rest are still infeasible, and otherwise tries each half."""
        if not len(sides):
            return
        rest = self._is_member.copy()
        rest[sides] = False
        solution = self._budget.solve(self._keeping(rest), node_limit=self._node_limit)
        if solution.status is Status.INFEASIBLE:
            self._is_member = rest
        elif len(sides) == 1:
            self._is_needed[sides] = solution.status is Status.OPTIMAL
        self._tell(Progress("deletion", int(self._is_member.sum()), int(self._is_needed.sum())))
        if solution.status is not Status.INFEASIBLE and len(sides) > 1:
            for half in np.array_split(sides, 2):
                self._filter(half)

    def _columns_in(self, has_row: Mask) -> Indices:
        switches = [each.column for each in self._model.indicators if has_row[each.row]]
        is_used = abs(self._model.A).T @ has_row.astype(np.float64) > 0
        is_used[switches] = True
        return where(is_used)

    def _keeping(self, is_member: Mask) -> Model:
        """The rows and columns that these sides involve, with no other bound and no objective."""
        model, n = self._model, len(self._model.c)
        is_kept = _either_side(is_member)
        is_kept[self._columns_in(is_kept[n:])] = True
        sets = [each for each in model.sos if is_kept[list(each.columns)].sum() > 1]
        is_kept[[j for each in sets for j in each.columns]] = True
        kept, columns = where(is_kept), where(is_kept[:n])
        lower, upper = np.where(is_member.reshape(2, -1), self._stated, self._loosened)[:, kept]
        new_column, new_row = np.cumsum(is_kept[:n]) - 1, np.cumsum(is_kept[n:]) - 1
        return replace(
            restricted(model, kept, lower, upper),
            integer=None if model.integer is None else model.integer[columns],
            semicontinuous=None if (semi := model.semicontinuous) is None else semi[columns],
            sos=tuple(SOS(s.kind, new_column[list(s.columns)], s.weights, s.name) for s in sets),
            indicators=tuple(
                Indicator(new_row[each.row], new_column[each.column], each.value)
                for each in model.indicators
                if is_kept[n + each.row]
            ),
        )


def _either_side(is_member: Mask) -> Mask:
    at_lower, at_upper = np.split(is_member, 2)
    return at_lower | at_upper
