"""What a point must satisfy in a model that is not continuous, beyond its rows and bounds."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..arrays import Vector, where
from ..model import Model

# A bound this near a whole number allows it, as 0.3 / 0.1 allows 3.
WHOLE = 1e-9


def discrete_faults(
    model: Model, x: Vector, ray: Vector | None = None
) -> Iterator[tuple[int, str]]:
    """Pairs of a column and what is wrong with it. Values must be exactly whole, and exactly 0.

    With a ray, the sets must hold all along it too.
    """
    if model.integer is not None:
        for j in where(model.integer & (x != np.rint(x))):
            yield j, f"is {x[j]:.17g}, which is not whole"
    is_used = (x != 0) if ray is None else (x != 0) | (ray != 0)
    for each in model.sos:
        used = [k for k, j in enumerate(each.columns) if is_used[j]]
        if used and used[-1] - used[0] >= each.kind:
            first = model.column_names[each.columns[used[0]]]
            yield each.columns[used[-1]], f"and {first} are both nonzero, which a set forbids"


def fixed_model(model: Model, x: Vector, ray: Vector | None = None) -> Model:
    """The linear program that is left once the discrete choices are those of x.

    Integer columns are fixed at their values. A set's unused members, and a semi-continuous column
    at 0, are fixed at 0. An indicator row that is off is free. A value that its own bounds forbid
    leaves them crossed. A point with no `discrete_faults` is a solution if it is feasible here.

    With a ray, integer columns and the members that it moves keep their bounds. For rational data,
    some multiple of a ray of that program then leads from one solution to the next.
    """
    lower, upper = model.lower.copy(), model.upper.copy()
    if model.semicontinuous is not None:
        is_off = model.semicontinuous & (x == 0)
        if ray is not None:
            is_off &= (lower > 0) | (upper < 0)
        lower[is_off] = upper[is_off] = 0
    is_fixed = np.zeros(len(x), np.bool_)
    is_fixed[[j for each in model.sos for j in each.columns]] = True
    is_fixed &= (x == 0) if ray is None else (x == 0) & (ray == 0)
    if model.integer is not None and ray is None:
        is_fixed |= model.integer
    is_allowed = (lower - WHOLE <= x) & (x <= upper + WHOLE)
    lower = np.where(is_fixed & (is_allowed | (x > upper)), x, lower)
    upper = np.where(is_fixed & (is_allowed | (x < lower)), x, upper)
    row_lower, row_upper = model.row_lower.copy(), model.row_upper.copy()
    off = [each.row for each in model.indicators if x[each.column] != each.value]
    row_lower[off], row_upper[off] = -np.inf, np.inf
    plain = replace(model, integer=None, semicontinuous=None, sos=(), indicators=())
    return replace(plain, row_lower=row_lower, row_upper=row_upper, lower=lower, upper=upper)
