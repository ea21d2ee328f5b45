"""Continuous columns that are whole anyway. Declaring them integer strengthens the cuts, and can
give the objective a step.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Mask, Vector, lengths_of
from .program import IntegerProgram

MOST_PASSES = 5
# Presolve may have computed a continuous column's bound, so it is only as exact as a row is.
BOUND_TOLERANCE = 1e-7


def with_implied_integers(program: IntegerProgram) -> IntegerProgram:
    for _ in range(MOST_PASSES):
        if not (found := _implied(program)).any():
            break
        model = program.model
        lower = np.where(found, np.ceil(model.lower - BOUND_TOLERANCE), model.lower)
        upper = np.where(found, np.floor(model.upper + BOUND_TOLERANCE), model.upper)
        program = replace(program.within(lower, upper), integer=program.integer | found)
    return program


def _implied(program: IntegerProgram) -> Mask:
    """Call a row *whole* for its only continuous column if that entry divides all its numbers.

    One whole equation makes the column whole in every solution. If all its rows and its bounds are
    whole, it is so in some optimum.
    """
    model, A, (m, n) = program.model, program.model.A, program.model.A.shape
    rows, columns = A.indices, np.arange(n).repeat(lengths_of(A))
    is_continuous = ~program.integer[columns]
    pivots = np.ones(m)
    pivots[rows[is_continuous]] = A.data[is_continuous]
    is_whole = np.bincount(rows[is_continuous], minlength=m) == 1
    is_whole &= _are_whole(model.row_lower / pivots) & _are_whole(model.row_upper / pivots)
    is_whole[rows[~_are_whole(A.data / pivots[rows])]] = False
    found = np.zeros(n, np.bool_)
    found[columns[(is_whole & (model.row_lower == model.row_upper))[rows]]] = True
    if program.debug_solution is None:
        in_some = _are_whole(model.lower) & _are_whole(model.upper)
        in_some[columns[~is_whole[rows]]] = False
        found |= in_some
    for each in program.sets:
        found[each.members] = False
    return found & ~program.integer


def _are_whole(values: Vector) -> Mask:
    return np.isclose(values, np.rint(values), rtol=1e-14, atol=0)
