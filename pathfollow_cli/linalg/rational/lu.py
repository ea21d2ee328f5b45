"""Sparse Gaussian elimination in fractions, where any pivot that is not 0 is a good one."""

from __future__ import annotations

import heapq
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from .vectors import Sparse, WorkBudget, dot, subtract


class _Step(NamedTuple):
    row: int
    column: int
    pivot: Fraction
    multipliers: Sparse
    """By row: the pivot's column of L."""
    rest: Sparse
    """By column: the pivot's row of U."""


class _Update(NamedTuple):
    leaving: int
    entering: int
    pivot: Fraction
    rest: Sparse
    """With the pivot, which is at `leaving`: the entering column in terms of the others."""


class RationalLU:
    """Of a square matrix, given as its columns under any labels.

    The pivot is in a shortest column, and in the shortest row of that.
    """

    def __init__(self, columns: Mapping[int, Sparse], work: WorkBudget) -> None:
        self._work, self._steps = work, list[_Step]()
        self.updates = list[_Update]()
        self.dependent: list[int] = []
        """The columns that got no pivot. With any, the solves mean nothing."""
        rows: list[Sparse] = [{} for _ in columns]
        pattern = {j: set(column) for j, column in columns.items()}
        for j, column in columns.items():
            for i, entry in column.items():
                rows[i][j] = entry
        queue = sorted((len(column), j) for j, column in columns.items())
        while queue:
            length, j = heapq.heappop(queue)
            if j not in pattern or length != len(pattern[j]):
                continue
            if not (others := pattern.pop(j)):
                self.dependent.append(j)
                continue
            others.remove(i := min(others, key=lambda i: (len(rows[i]), i)))
            pivot = rows[i].pop(j)
            step = _Step(i, j, pivot, {r: rows[r].pop(j) / pivot for r in others}, rows[i])
            self._steps.append(step)
            self._eliminate(step, rows, pattern)
            for k in step.rest:
                heapq.heappush(queue, (len(pattern[k]), k))
        self.spare_rows: Sequence[int] = sorted(
            set(range(len(rows))) - {step.row for step in self._steps}
        )
        """The rows that got none."""

    def _eliminate(self, step: _Step, rows: list[Sparse], pattern: dict[int, set[int]]) -> None:
        for k in step.rest:
            pattern[k].remove(step.row)
        for r, multiplier in step.multipliers.items():
            subtract(rows[r], multiplier, step.rest, self._work)
            for k in step.rest:
                (pattern[k].add if k in rows[r] else pattern[k].discard)(r)

    def replace(self, leaving: int, entering: int, solved: Sparse) -> None:
        """Exchange a column for one that has been solved for, in product form."""
        rest = dict(solved)
        self.updates.append(_Update(leaving, entering, rest.pop(leaving), rest))

    def solve(self, rhs: Sparse) -> Sparse:
        """x, by column, with B x = rhs."""
        b, x = dict(rhs), Sparse()
        for step in self._steps:
            if step.row in b:
                subtract(b, b[step.row], step.multipliers, self._work)
        for step in reversed(self._steps):
            if value := b.get(step.row, 0) - dot(step.rest, x, self._work):
                x[step.column] = value / step.pivot
        for update in self.updates:
            if update.leaving in x:
                x[update.entering] = x.pop(update.leaving) / update.pivot
                subtract(x, x[update.entering], update.rest, self._work)
        return x

    def solve_transposed(self, rhs: Sparse) -> Sparse:
        """y, by row, with B'y = rhs."""
        c, y = dict(rhs), Sparse()
        for update in reversed(self.updates):
            if value := c.pop(update.entering, 0) - dot(update.rest, c, self._work):
                c[update.leaving] = value / update.pivot
        for step in self._steps:
            if step.column in c:
                y[step.row] = c[step.column] / step.pivot
                subtract(c, y[step.row], step.rest, self._work)
        for step in reversed(self._steps):
            if value := y.pop(step.row, 0) - dot(step.multipliers, y, self._work):
                y[step.row] = value
        return y
