"""A solution to begin with, whole or partial."""

from __future__ import annotations

import numpy as np

from ..arrays import Vector
from ..continuous.starts import NO_SOLUTION, NO_VALUES, sources
from ..model import Model, reals
from ..solution import Solution
from ._shared import Verdict
from .program import IntegerProgram
from .search import search
from .tally import Tally
from .task import Task

# Completing a start may take these nodes, and these counted nanoseconds in all and for each entry.
NODES, WORK = 1000, (1e9, 1e4)


def values_of(model: Model, start: Solution) -> Vector:
    """In the model's order, with NaN for each that is not given."""
    names, n = start.column_names, len(model.c)
    if start.x is None:
        return np.full(n, np.nan)
    x = reals("the start's x", start.x)
    if x.shape != (n if names is None else len(names),):
        raise ValueError(f"the start's x has shape {x.shape}, which does not fit its columns")
    places = None if names is None else sources(names, model.column_names)
    x = x if places is None else np.append(x, np.nan)[places]
    return np.where(np.isfinite(x), x, np.nan)


def take_start(program: IntegerProgram, tally: Tally, x: Vector) -> tuple[str, ...]:
    """Offer the point, or else search with its whole values fixed. Returns any warnings."""
    incumbent, n = tally.incumbent, len(x)
    if np.isnan(x).all():
        return (NO_VALUES,) if n else ()
    if not np.isnan(x).any() and incumbent.offer(x, "start", True) is Verdict.ACCEPTED:
        incumbent.offer(x, "start", False)
        return ()
    lower, upper, whole = program.model.lower.copy(), program.model.upper.copy(), np.rint(x)
    is_given = program.integer[:n] & (np.abs(x - whole) <= 1e-6)
    is_given &= (lower[:n] <= whole) & (whole <= upper[:n])
    lower[:n][is_given] = upper[:n][is_given] = whole[is_given]
    budget = WORK[0] + WORK[1] * program.model.A.nnz
    task = Task(
        tally,
        incumbent,
        lambda y, _, is_optimal: incumbent.offer(y, "start", is_optimal),
        budget=budget,
        most_nodes=NODES,
    )
    if is_given.any():
        search(program.within(lower, upper), task)
    return (NO_SOLUTION,) if incumbent.x is None else ()
