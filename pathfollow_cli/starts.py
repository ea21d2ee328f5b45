"""An earlier answer, matched by name to the model that is to be solved from it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .arrays import Offsets, Vector
from .model import Model
from .solution import Basis, Solution

NOTHING = "the start has neither a basis nor a point, so it is not used"
STRANGER = "the start has no column of this model, so it is not used"
ESTRANGED = "only {:,} of the start's {:,} rows and columns are in this model"


def aligned(model: Model, start: Solution) -> tuple[Solution | None, tuple[str, ...]]:
    """The start in the model's order, if it is of any use; and warnings.

    A new row is basic, and a new column is at the bound that is nearer to 0.
    """
    basis, x, duals = start.basis, start.x, start.duals
    if basis:
        counts = len(basis.columns), len(basis.rows)
    elif x is not None and duals is not None and np.isfinite(np.append(x, duals)).all():
        counts = len(x), len(duals)
    else:
        return None, (NOTHING,)
    columns = _sources("columns", start.column_names, counts[0], model.column_names)
    rows = _sources("rows", start.row_names, counts[1], model.row_names)
    if columns is None and rows is None:
        return start, ()
    columns = np.arange(counts[0]) if columns is None else columns
    rows = np.arange(counts[1]) if rows is None else rows
    if not (columns >= 0).any():
        return None, (STRANGER,)
    shared = int((columns >= 0).sum() + (rows >= 0).sum())
    warnings = (ESTRANGED.format(shared, sum(counts)),) if 2 * shared < sum(counts) else ()

    start = Solution(start.status, column_names=model.column_names, row_names=model.row_names)
    if basis:
        nearer = np.where(np.abs(model.upper) < np.abs(model.lower), "upper", "lower")
        of_columns = np.where(columns >= 0, np.append(basis.columns, "")[columns], nearer)
        basis = Basis(of_columns, np.append(basis.rows, "basic")[rows])
        return replace(start, basis=basis), warnings
    assert x is not None
    assert duals is not None
    return replace(start, x=_gathered(x, columns), duals=_gathered(duals, rows)), warnings


def _sources(
    kind: str, theirs: Sequence[str] | None, count: int, ours: Sequence[str]
) -> Offsets | None:
    """Where each of our names is in the start, or -1. None if all are where they were."""
    if theirs is None and count != len(ours):
        raise ValueError(f"the start has no names, and {count} {kind} for the model's {len(ours)}")
    if count == len(ours) and (theirs is None or theirs is ours or _same(theirs, ours)):
        return None
    assert theirs is not None
    places = dict(zip(theirs, range(count), strict=False))  # Its owner may have added to the list.
    return np.fromiter((places.get(name, -1) for name in ours), np.int64, len(ours))


def _same(theirs: Sequence[str], ours: Sequence[str]) -> bool:
    is_plain = type(theirs) is type(ours) and not isinstance(ours, np.ndarray)
    return theirs == ours if is_plain else list(theirs) == list(ours)


def _gathered(values: Vector, sources: Offsets) -> Vector:
    return np.append(values, 0.0)[sources]
