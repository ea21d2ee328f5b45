"""Checks an exact answer: every condition holds in rational arithmetic, or the answer is wrong.

Each mask or list is for the columns and then the rows.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np

from ..arrays import Vector
from ..linalg.rational.numbers import Rational, common_denominator, fast, shortest
from ..linalg.rational.vectors import (
    Bound,
    Sparse,
    WorkBudget,
    dot,
    rounded,
    sparse,
    sparse_columns,
    subtract,
)
from ..model import ContinuousModel
from ..solution import Basis, Exact, Farkas, Ray, Solution, Status
from .optimality import Evaluator


class Finding(NamedTuple):
    name: str
    flaws: Sequence[bool] | bool
    """Where the condition fails; or just whether, for one that is about the whole."""
    fault: str


class RationalModel:
    """Each number is the shortest decimal that reads back as its double."""

    def __init__(self, model: ContinuousModel) -> None:
        (m, n), read = model.A.shape, cache(shortest)
        self.model, self.budget, self.sign = model, WorkBudget(math.inf), int(model.sign)
        rows, columns = np.arange(m, dtype=np.int32), np.arange(n, dtype=np.int32)
        self.columns = sparse_columns(model.A, rows, columns, read, self.budget)
        self.cost, self.constant = sparse(columns, model.c, read), read(model.constant)
        self.lower, self.upper = (
            [bound if math.isinf(bound) else read(bound) for bound in np.append(*pair).tolist()]
            for pair in ((model.lower, model.row_lower), (model.upper, model.row_upper))
        )

    def values(self, x: Sequence[Fraction]) -> list[Fraction]:
        """(x, Ax)."""
        whole, denominator = _over_one_denominator(x)
        minus_sums = Sparse()
        for j, value in whole.items():
            subtract(minus_sums, value, self.columns[j], self.budget)
        rows = range(len(self.model.row_lower))
        return [*map(fast, x), *(-minus_sums.get(i, Rational()) / denominator for i in rows)]

    def multipliers(self, cost: Sparse, y: Sequence[Fraction]) -> list[Fraction]:
        """(cost - A'y, y)."""
        whole, denominator = _over_one_denominator(y)
        prices = (dot(column, whole, self.budget) + Rational() for column in self.columns)
        reduced = (cost.get(j, 0) - price / denominator for j, price in enumerate(prices))
        return [*reduced, *map(fast, y)]

    def gain(self, x: Sequence[Fraction]) -> Fraction:
        """c'x."""
        whole, denominator = _over_one_denominator(x)
        return (dot(self.cost, whole, self.budget) + Rational()) / denominator

    def faced(self, signs: Sequence[Fraction]) -> list[Bound]:
        """The lower bound where a number is positive, and else the upper."""
        sides = zip(signs, self.lower, self.upper, strict=True)
        return [lower if sign > 0 else upper for sign, lower, upper in sides]


def findings(data: RationalModel, status: Status, exact: Exact) -> Iterator[Finding]:
    """The answer must have the parts that its status calls for."""
    if exact.x is not None:
        values = data.values(exact.x)
        sides = zip(data.lower, values, data.upper, strict=True)
        outside = [not lower <= value <= upper for lower, value, upper in sides]
        yield Finding("exact_primal", outside, "is outside its bounds in the exact answer")
    if exact.x is not None and exact.duals is not None:
        prices = [data.sign * price for price in data.multipliers(data.cost, exact.duals)]
        places = zip(prices, values, data.faced(prices), strict=True)
        slack = [price != 0 and value != bound for price, value, bound in places]
        yield Finding("exact_dual", slack, "has an exact price, yet is not at the bound it faces")
        assert exact.objective is not None
        is_wrong = fast(exact.objective) != data.gain(exact.x) + data.constant
        yield Finding("exact_value", is_wrong, "the exact objective is not that of the point")
    if exact.certificate is None:
        return
    if status is Status.INFEASIBLE:
        entries = data.multipliers({}, exact.certificate)
        terms = list(zip(entries, data.faced(entries), strict=True))
        unbounded = [entry != 0 and isinstance(bound, float) for entry, bound in terms]
        yield Finding("exact_signs", unbounded, "lacks a bound that the exact certificate needs")
        margin = sum(entry * bound for entry, bound in terms if not isinstance(bound, float))
        yield Finding("exact_margin", not margin > 0, "the exact certificate is no contradiction")
    else:
        entries = [-entry for entry in data.values(exact.certificate)]
        ahead = zip(entries, data.faced(entries), strict=True)
        blocked = [entry != 0 and not isinstance(bound, float) for entry, bound in ahead]
        yield Finding("exact_signs", blocked, "has a bound that blocks the exact ray")
        is_idle = not data.sign * data.gain(exact.certificate) < 0
        yield Finding("exact_margin", is_idle, "the objective does not improve along the exact ray")


def rounded_solution(
    data: RationalModel, evaluator: Evaluator, status: Status, exact: Exact, basic: set[int]
) -> Solution:
    """An exact answer, with the doubles that are nearest to its fractions."""
    n, certificate = len(data.model.c), _doubles(exact.certificate or ())
    if exact.x is None:
        return Solution(status, certificate=Farkas(certificate), exact=exact)
    values = data.values(exact.x)
    x, activities = np.split(_doubles(values), [n])
    if exact.duals is None or exact.objective is None:
        return Solution(status, None, x, activities, certificate=Ray(certificate), exact=exact)
    prices = data.multipliers(data.cost, exact.duals)
    reduced_costs, duals = np.split(_doubles(prices), [n])

    def word(k: int) -> str:
        if k in basic:
            return "basic"
        if values[k] == data.lower[k] and data.sign * prices[k] >= 0:
            return "lower"
        return "upper" if values[k] == data.upper[k] else "zero"

    words = np.array([word(k) for k in range(len(prices))], np.str_)
    point = x, activities, duals, reduced_costs, evaluator.assess(x, duals).residuals
    basis = Basis(words[:n], words[n:])
    return Solution(status, rounded(exact.objective), *point, basis=basis, exact=exact)


def _doubles(vector: Sequence[Fraction]) -> Vector:
    return np.array([rounded(value) for value in vector], np.float64) + 0.0


def _over_one_denominator(vector: Sequence[Fraction]) -> tuple[Sparse, int]:
    """Sums of whole numbers need no search for common divisors, which is most of the work."""
    entries = {k: fast(value) for k, value in enumerate(vector) if value}
    denominator = common_denominator(entries.values())
    return {k: value * denominator for k, value in entries.items()}, denominator
