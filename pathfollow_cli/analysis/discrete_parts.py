"""How many integer columns, sets and indicators a model has, and the trouble that they suggest."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Mask, lengths_of
from ..model import Model
from .diagnostic import Diagnostic, count, found

# Solvers take a value this near to a whole number for that number.
INTEGRALITY_TOLERANCE = 1e-6
# With this many times the other coefficients, a binary that passes for 0 lets a whole unit through.
BIG_M = 1e6


@dataclass(frozen=True)
class DiscreteParts:
    """No column is counted twice."""

    binary: int
    integer: int
    semicontinuous: int
    semiinteger: int
    sos1: int
    sos2: int
    indicators: int


def discrete_parts(model: Model) -> DiscreteParts:
    integer, semi = _masks(model)
    kinds = [each.kind for each in model.sos]
    return DiscreteParts(
        binary=count(model.is_binary & ~semi),
        integer=count(integer & ~model.is_binary & ~semi),
        semicontinuous=count(semi & ~integer),
        semiinteger=count(semi & integer),
        sos1=kinds.count(1),
        sos2=kinds.count(2),
        indicators=len(model.indicators),
    )


def discrete_diagnostics(model: Model) -> Iterator[Diagnostic]:
    if model.is_continuous:
        return
    if model.Q is not None:
        message = "the objective is quadratic, so only the relaxation can be solved, with --relax"
        yield Diagnostic("quadratic_integer", message)
    integer, semi = _masks(model)
    lower, upper, names = model.lower, model.upper, model.column_names

    has_none = np.ceil(lower - INTEGRALITY_TOLERANCE) > np.floor(upper + INTEGRALITY_TOLERANCE)
    claim = "no whole number between the bounds, so the model is infeasible"
    at = integer & ~semi & has_none & (lower <= upper)
    yield from found("no_whole_value", at, "integer column", names, claim)
    is_free = (lower == -np.inf) & (upper == np.inf)
    claim = "no bounds, which can make the search endless"
    yield from found("free_integers", integer & is_free, "integer column", names, claim)

    noun = "semi-continuous column"
    at = semi & ((lower > upper) | (integer & has_none))
    claim = "bounds that no value meets, and so can only be 0"
    yield from found("zero_semicontinuous", at, noun, names, claim)
    claim = "0 between the bounds, which leaves no gap"
    yield from found("idle_semicontinuous", semi & (lower <= 0) & (upper >= 0), noun, names, claim)
    yield from _big_ms(model)


def _big_ms(model: Model) -> Iterator[Diagnostic]:
    """Rows in which a binary dwarfs every column that is not binary."""
    rows, sizes = model.A.indices, np.abs(model.A.data)
    of_binary = np.repeat(model.is_binary, lengths_of(model.A))
    binaries, others = np.zeros((2, len(model.row_lower)))
    np.maximum.at(binaries, rows[of_binary], sizes[of_binary])
    np.maximum.at(others, rows[~of_binary], sizes[~of_binary])
    is_big = (others > 0) & (binaries / BIG_M >= others)
    largest = binaries[is_big].max(initial=0)
    claim = f"a big M on a binary, up to {largest:.1e}; a smaller one or an indicator is safer"
    yield from found("big_m", is_big, "row", model.row_names, claim)


def _masks(model: Model) -> tuple[Mask, Mask]:
    none = np.zeros(len(model.c), bool)
    integer, semi = model.integer, model.semicontinuous
    return none if integer is None else integer, none if semi is None else semi
