"""The simplex method in fractions, with Bland's rule. It shares nothing with the solver."""

from fractions import Fraction
from math import inf, isinf
from typing import NamedTuple

import numpy as np

from pathfollow_cli import Model


class Case(NamedTuple):
    model: Model
    status: str
    objective: Fraction | None
    floor: float = 1
    """The least size that the objective's error is relative to."""


def exactly(model, floor=1):
    """A whole number is itself; any other is the shortest decimal that reads back as its double."""
    (m, n), sign = model.A.shape, int(model.sign)
    lower = _fractions(np.append(model.lower, model.row_lower))
    upper = _fractions(np.append(model.upper, model.row_upper))
    x = [min(max(0, low), high) for low, high in zip(lower[:n], upper[:n], strict=True)]
    # Row i says how basic variable i changes with each nonbasic one.
    rows = [_fractions(row) for row in model.A.toarray()]
    x += [sum(a * value for a, value in zip(row, x[:n], strict=True)) for row in rows]
    cost = [sign * c for c in _fractions(model.c)] + [0] * m
    basic, nonbasic = list(range(n, n + m)), list(range(n))
    while True:
        excess = [(v > high) - (v < low) for v, low, high in zip(x, lower, upper, strict=True)]
        prices = excess if any(excess) else cost
        for k in sorted(range(n), key=nonbasic.__getitem__):
            q = nonbasic[k]
            d = prices[q] + sum(prices[j] * row[k] for j, row in zip(basic, rows, strict=True))
            if (d < 0 and x[q] < upper[q]) or (d > 0 and x[q] > lower[q]):
                break
        else:
            if any(excess):
                return Case(model, "infeasible", None)
            value = sign * sum(c * v for c, v in zip(cost, x, strict=True))
            return Case(model, "optimal", value + Fraction(repr(float(model.constant))), floor)
        way = 1 if d < 0 else -1
        rates = {q: way} | {j: way * row[k] for j, row in zip(basic, rows, strict=True) if row[k]}
        step, j = min((_room(x[j], lower[j], upper[j], rate), j) for j, rate in rates.items())
        if step == inf:
            return Case(model, "unbounded", None)
        for moved, rate in rates.items():
            x[moved] += step * rate
        if j != q:
            i = basic.index(j)
            _exchange(rows, i, k)
            basic[i], nonbasic[k] = q, j


def _room(value, lower, upper, rate):
    """To the next bound ahead."""
    ahead = [(bound - value) / rate for bound in (lower, upper) if not isinf(bound)]
    is_inside = lower <= value <= upper
    if is_inside and value == (upper if rate > 0 else lower):
        return 0
    return min((step for step in ahead if step > 0), default=inf)


def _exchange(rows, i, k):
    pivot = rows[i][k]
    rows[i] = new = [1 / pivot if c == k else -a / pivot for c, a in enumerate(rows[i])]
    for r, row in enumerate(rows):
        if r != i and (factor := row[k]):
            row[k] = 0
            rows[r] = [a + factor * b if b else a for a, b in zip(row, new, strict=True)]


def _fractions(values):
    return [
        value if isinf(value) else Fraction(value if value.is_integer() else repr(value))
        for value in values.tolist()
    ]
