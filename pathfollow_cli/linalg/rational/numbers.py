"""Fractions of any length: GMP's, from the extra `exact`, or else Python's, which are far slower.

Both give the same results. Outside the arithmetic, every fraction is Python's.
"""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from importlib import import_module
from importlib.util import find_spec
from typing import Any, NamedTuple

_gmp: Any = import_module("gmpy2") if find_spec("gmpy2") else None

Rational: type[Fraction] = _gmp.mpq if _gmp else Fraction
_lcm: Callable[[int, int], int] = _gmp.lcm if _gmp else math.lcm


class _LowestTerms(NamedTuple):
    """`Fraction` takes these on trust, which spares it a slow search for a common divisor."""

    numerator: int
    denominator: int


numbers.Rational.register(_LowestTerms)


def shortest(value: float) -> Fraction:
    """The shortest decimal that reads back as a finite double."""
    return Rational(*Decimal(repr(float(value))).as_integer_ratio())


def plain(value: Fraction) -> Fraction:
    terms: Any = _LowestTerms(int(value.numerator), int(value.denominator))
    return Fraction(terms)


def fast(value: Fraction) -> Fraction:
    return Rational(value.numerator, value.denominator)


def common_denominator(values: Iterable[Fraction]) -> int:
    common = 1
    for denominator in {value.denominator for value in values}:
        if common % denominator:
            common = _lcm(common, denominator)
    return common


def spelled(value: Fraction) -> str:
    """Such as 3/2 or 36. Unlike `str`, it has no limit on the digits."""
    parts = [value.numerator] if value.denominator == 1 else [value.numerator, value.denominator]
    return "/".join(str(_gmp.mpz(part) if _gmp else Decimal(part)) for part in parts)


def parsed(text: str) -> Fraction:
    """From what `spelled` writes, which need not be in lowest terms."""
    parts = (_gmp.mpz(part) if _gmp else int(Decimal(part)) for part in text.split("/"))
    return plain(Rational(*parts))
