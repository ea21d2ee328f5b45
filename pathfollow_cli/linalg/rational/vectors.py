"""Sparse vectors of fractions. Their numbers can grow without limit, so the work has a budget."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import TypeAlias, cast

from ...arrays import Indices, Matrix, Offsets, Vector
from ...runtime.checkpoints import INTERVAL, checkpoint

Sparse: TypeAlias = dict[int, Fraction]
"""The entries that are not 0."""
Bound: TypeAlias = Fraction | float
"""A float is infinite."""
Reading: TypeAlias = Callable[[float], Fraction]

# A double that is a decimal of this many digits was written as that decimal.
WRITTEN_DIGITS = 12
# Nanoseconds for a product and a sum of fractions, and for the square of their length in bits.
PER_TERM, PER_SQUARED_BIT = 4e3, 5e-3
# An integer goes with any kind of fraction.
_ZERO = cast("Fraction", 0)


class BudgetExceededError(Exception):
    """The budget has run out."""


class WorkBudget:
    """Counts nanoseconds against a budget, and comes to checkpoints."""

    def __init__(self, limit: float) -> None:
        self.limit, self._spent, self._checked = limit, 0.0, 0.0

    def expect(self, terms: int) -> None:
        """Give up at once if the budget could not cover so many."""
        if self._spent + PER_TERM * terms > self.limit:
            raise BudgetExceededError

    def count(self, terms: Iterable[Fraction]) -> None:
        lengths = (term.numerator.bit_length() for term in terms)
        self._spent += sum((PER_TERM + PER_SQUARED_BIT * bits**2 for bits in lengths), PER_TERM)
        self.expect(0)
        if self._spent > self._checked + INTERVAL:
            self._checked = self._spent
            checkpoint("rational arithmetic")


def as_written(value: float) -> Fraction:
    """A reading in which 0.1 + 0.2 is 0.3. `Fraction` itself reads a double as it is stored."""
    written = f"{value:.{WRITTEN_DIGITS}g}"
    return Fraction(written) if float(written) == value else Fraction(value)


def sparse(at: Indices | Offsets, values: Vector, read: Reading) -> Sparse:
    return {k: read(value) for k, value in zip(at.tolist(), values.tolist(), strict=True) if value}


def sparse_columns(
    A: Matrix, rows: Indices, columns: Indices, read: Reading, work: WorkBudget
) -> list[Sparse]:
    """Columns that have entries in these rows only, which must be in rising order."""
    result = []
    for start, end in zip(A.indptr[columns], A.indptr[columns + 1], strict=True):
        result.append(sparse(rows.searchsorted(A.indices[start:end]), A.data[start:end], read))
        work.count(result[-1].values())
    return result


def subtract(target: Sparse, multiple: Fraction, vector: Sparse, work: WorkBudget) -> None:
    """target -= multiple * vector."""
    terms = {k: multiple * entry for k, entry in vector.items()}
    work.count(terms.values())
    for k, term in terms.items():
        if value := target.pop(k, 0) - term:
            target[k] = value


def dot(short: Sparse, long: Sparse, work: WorkBudget) -> Fraction:
    terms = [entry * long[k] for k, entry in short.items() if k in long]
    work.count(terms)
    return sum(terms[1:], terms[0]) if terms else _ZERO


def rounded(value: Fraction) -> float:
    """The nearest double; NaN if there is none."""
    return float(value) if abs(value) <= sys.float_info.max else math.nan
