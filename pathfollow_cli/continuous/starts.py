"""An earlier answer, matched by name to the model that is to be solved from it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..arrays import Offsets, Vector
from ..candidates import Candidate, Kind
from ..model import Model, reals
from ..proof.checker import Checker
from ..solution import Basis, Solution, amended

NOTHING = "the start has neither a basis nor a point, so it is not used"
NO_COMMON_COLUMN = "the start has no column of this model, so it is not used"
NO_VALUES = "the start has no value for any column of this model, so it is not used"
NO_SOLUTION = "the start is no solution of this model, and could not be completed to one"
ABOUT_A_START = NO_VALUES, NO_SOLUTION
"""The warnings of an integer search."""
FEW_IN_COMMON = "only {:,} of the start's {:,} rows and columns are in this model"
SHIFTED = (
    "the start has {theirs:,} {kind} and this model {ours:,}, and their default names are only"
    " positions: those after a deleted one have shifted, so the start may fit badly. To prevent"
    " this, name the {kind}"
)
# What `Model` and the LP readers put before the position, from 1, of something that has no name.
DEFAULT_PREFIXES = {"columns": ("x",), "rows": ("r", "c", "R")}


def aligned(model: Model, start: Solution) -> tuple[Solution | None, tuple[str, ...]]:
    """A checked copy of the start in the model's order, if it is of any use; and warnings.

    A new row is basic, and a new column is at the bound that is nearer to 0.
    """
    basis, point = _basis_of(start), _point_of(start)
    if (parts := (basis.columns, basis.rows) if basis else point) is None:
        return None, (NOTHING,)
    n, m = map(len, parts)
    if point and (len(point[0]), len(point[1])) != (n, m):
        point = None  # The basis was replaced, and is what counts.
    columns = _checked_sources("columns", start.column_names, n, model.column_names)
    rows = _checked_sources("rows", start.row_names, m, model.row_names)
    warnings: tuple[str, ...] = ()
    if columns is not None or rows is not None:
        columns = np.arange(n) if columns is None else columns
        rows = np.arange(m) if rows is None else rows
        if not (columns >= 0).any():
            return None, (NO_COMMON_COLUMN,)
        shared = int((columns >= 0).sum() + (rows >= 0).sum())
        warnings = (FEW_IN_COMMON.format(shared, n + m),) if 2 * shared < n + m else ()
        warnings += _shifted("rows", start.row_names, model.row_names)
        warnings += _shifted("columns", start.column_names, model.column_names)
        if basis:
            nearer = np.where(np.abs(model.upper) < np.abs(model.lower), "upper", "lower")
            of_columns = np.where(columns >= 0, np.append(basis.columns, "")[columns], nearer)
            basis = Basis(of_columns, np.append(basis.rows, "basic")[rows])
        point = point and (_gathered(point[0], columns), _gathered(point[1], rows))
        start = Solution(start.status)
    x, duals = point or (None, None)
    return amended(start, basis=basis, x=x, duals=duals), warnings


def no_worse_than(start: Solution, stopped: Solution, checker: Checker) -> Solution:
    """The outcome of a run with no verdict: at its aligned start, unless it found a better point.

    The checker is new. It measures the start on this model, which may not be the start's own.
    """
    if stopped.basis:
        return stopped
    if start.x is not None and start.duals is not None:
        checker.check(Candidate(Kind.INTERIOR, start.x, start.duals))
    ours, theirs = stopped.residuals, checker.best.residuals
    if ours and not (theirs and theirs.worst <= max(ours.worst, checker.tol)):
        return stopped
    basis = start.basis if start.basis and start.basis.is_square else None
    return amended(checker.best, status=stopped.status, message=stopped.message, basis=basis)


def _basis_of(start: Solution) -> Basis | None:
    """A new one, since the arrays may have been written to."""
    if start.basis is None:
        return None
    if not isinstance(start.basis, Basis):
        raise TypeError(f"the start's basis must be a Basis, not {type(start.basis).__name__}")
    return Basis(start.basis.columns.copy(), start.basis.rows.copy())


def _point_of(start: Solution) -> tuple[Vector, Vector] | None:
    """Copies of x and the duals, if the start has both and they are finite."""
    if start.x is None or start.duals is None:
        return None
    x, duals = (
        reals("the start's x", start.x).copy(),
        reals("the start's duals", start.duals).copy(),
    )
    if not x.ndim == duals.ndim == 1:
        raise ValueError(f"the start's x and duals must be vectors, not {x.shape}, {duals.shape}")
    return (x, duals) if np.isfinite(x).all() and np.isfinite(duals).all() else None


def _checked_sources(
    kind: str, theirs: Sequence[str] | None, count: int, ours: Sequence[str]
) -> Offsets | None:
    if theirs is None and count != len(ours):
        raise ValueError(f"the start has no names, and {count} {kind} for the model's {len(ours)}")
    if theirs is not None and len(theirs) != count:
        raise ValueError(f"the start has {count} {kind}, but {len(theirs)} names for them")
    return None if theirs is None else sources(theirs, ours)


def sources(theirs: Sequence[str], ours: Sequence[str]) -> Offsets | None:
    """Where each of our names is among theirs, or -1. None if all are where they were."""
    if theirs is ours or (len(theirs) == len(ours) and _same(theirs, ours)):
        return None
    places = {name: k for k, name in enumerate(theirs)}
    return np.fromiter((places.pop(name, -1) for name in ours), np.int64, len(ours))


def _shifted(kind: str, theirs: Sequence[str] | None, ours: Sequence[str]) -> tuple[str, ...]:
    """A warning if some are gone, and the model's default names may now stand for others.

    Deleting one whose name is its own leaves a gap in the numbers; with default names the last
    number goes instead.
    """
    if theirs is None or len(theirs) <= len(ours):
        return ()
    for prefix in DEFAULT_PREFIXES[kind]:
        before, after = (
            [name for k, name in enumerate(names, 1) if name == f"{prefix}{k}"]
            for names in (theirs, ours)
        )
        if before and after and before[-1] not in set(ours):
            return (SHIFTED.format(kind=kind, theirs=len(theirs), ours=len(ours)),)
    return ()


def _same(theirs: Sequence[str], ours: Sequence[str]) -> bool:
    is_plain = type(theirs) is type(ours) and not isinstance(ours, np.ndarray)
    return theirs == ours if is_plain else list(theirs) == list(ours)


def _gathered(values: Vector, places: Offsets) -> Vector:
    return np.append(values, 0.0)[places]
