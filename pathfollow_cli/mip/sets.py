"""Rows that say what a set says, or part of it, where its members have moderate bounds."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .program import IntegerProgram, Row, Set

# A larger bound would be a big M that the tolerance on a binary could leak through.
LARGEST_BOUND = 1e5


def as_rows(program: IntegerProgram) -> IntegerProgram:
    """Drop the sets that the bounds settle, and replace those that rows can state exactly."""
    sets, rows = [], []
    for each in program.sets:
        if (exact := _exact_rows(program, each)) is None:
            sets.append(each)
        else:
            rows += exact
    return replace(program, sets=tuple(sets)).with_rows(rows)


def with_convex_hulls(program: IntegerProgram) -> IntegerProgram:
    """Members that start at 0 can fill only as many of their ranges as may be nonzero."""
    lower, upper, rows = program.model.lower, program.model.upper, []
    for kind, members in program.sets:
        reach = np.where(
            lower[members] == 0, upper[members], lower[members] * (upper[members] == 0)
        )
        is_used = (np.abs(reach) > 1 / LARGEST_BOUND) & (np.abs(reach) < LARGEST_BOUND)
        if is_used.sum() > kind:
            rows.append(
                Row(members[is_used].tolist(), (1 / reach[is_used]).tolist(), -np.inf, kind)
            )
    return program.with_rows(rows)


def _exact_rows(program: IntegerProgram, each: Set) -> list[Row] | None:
    lower, upper = program.model.lower[each.members], program.model.upper[each.members]
    places = np.flatnonzero((lower != 0) | (upper != 0))
    if not len(places) or places[-1] - places[0] < each.kind:
        return []
    members, lower, upper = each.members[places].tolist(), lower[places], upper[places]
    is_binary = program.integer[members] & (lower == 0) & (upper == 1)
    if each.kind == 1 and is_binary.all():
        return [Row(members, [1] * len(members), -np.inf, 1)]
    if each.kind != 1 or len(members) != 2 or not is_binary.any():
        return None
    other = int(is_binary[0])
    low, high, columns = lower[other], upper[other], (members[other], members[1 - other])
    if not -LARGEST_BOUND < low <= 0 <= high < LARGEST_BOUND:
        return None
    # low (1 - z) <= x <= high (1 - z)
    rows = Row(columns, (1, low), low, np.inf), Row(columns, (1, high), -np.inf, high)
    return [row for row in rows if row.values[1]]
