"""Shows that members of a conflict are needed, with one factorisation for all of them.

A member is necessary if some point meets all the others. The members' normals sum to 0 under the
multipliers, and the conflict is irreducible exactly when they have no second dependence. Then there
is a point that misses any chosen member by margin / |multiplier| and lies on all the rest.
We solve for these points and check each one, so no decision rests on a numerical rank.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np
import scipy.sparse as sp

from ..arrays import Indices, Matrix, Vector, where
from ..linalg.lu.sparse_lu import SparseLU
from .conflict import Conflict

# A point may miss a bound by this much, over 1 + size: a hundredth of what an optimum may.
TOLERANCE = 1e-10
# Nor may its misses, with their rounding errors, make up more than this share of the margin. That
# rules out a point that passes only because it is huge, or because the conflict is shallow.
MARGIN_SHARE = 1e-2
# The diagonal blocks of the augmented system. The first is small so that pivots come from the
# matrix, whose condition is then not squared. The second only lets dependent rows through.
PRIMAL_BLOCK = 1e-6
DUAL_BLOCK = 1e-24
REFINEMENTS = 2
# Points are found in batches of about this many numbers, which bounds memory and reply time.
BATCH_NUMBERS = 1 << 19


def proven_necessary(conflict: Conflict, candidates: Indices) -> Iterator[Indices]:
    """Those of the candidate members that are shown to be necessary, a batch at a time."""
    A, multipliers = conflict.system.A, conflict.multipliers
    n = A.shape[1]
    free = where(multipliers[:n] == 0)
    solve = _solver(A[:, free], multipliers[n:])
    batch = max(1, BATCH_NUMBERS // len(multipliers))
    for start in range(0, len(candidates), batch):
        missed = candidates[start : start + batch]
        targets = np.repeat(conflict.bounds[:, None], len(missed), axis=1)
        targets[missed, np.arange(len(missed))] -= conflict.margin / multipliers[missed]
        points = targets[:n]
        for _ in range(1 + REFINEMENTS):
            points[free] += solve(targets[n:] - A @ points)
        yield missed[_meet_the_others(conflict, missed, points)]


def _meet_the_others(conflict: Conflict, missed: Indices, points: Vector) -> Indices:
    """Which of the points, one to a column, meet every member but the one that they may miss."""
    A, multipliers = conflict.system.A, conflict.multipliers
    values = np.vstack([points, np.asarray(A @ points)])
    size = np.vstack([np.abs(points), np.asarray(abs(A) @ np.abs(points))])
    violations = np.maximum(np.sign(multipliers)[:, None] * (conflict.bounds[:, None] - values), 0)
    violations[missed, np.arange(len(missed))] = 0
    error_bound = np.abs(multipliers) @ (violations + np.finfo(float).eps * size)
    are_near = (violations <= TOLERANCE * (1 + size)).all(axis=0)
    return where(are_near & (error_bound <= MARGIN_SHARE * conflict.margin))


def _solver(A: Matrix, y: Vector) -> Callable[[Vector], Vector]:
    """Solves A x = r for r with y'r = 0, given that y'A = 0 is the rows' only dependence."""
    m, n = A.shape
    if n == 0:
        return lambda r: np.zeros((0, r.shape[1]))
    # Weighting by y makes the scaling independent of the model's units.
    column_scale = 1 / np.asarray(abs(A).T @ np.abs(y))
    row_size = np.asarray(abs(A) @ column_scale)
    # The row that matters most in the dependence follows best from the others, so it is left out.
    rows = where((row_size > 0) & (np.arange(m) != np.argmax(np.abs(y) * row_size)))
    row_scale = 1 / row_size[rows]
    B = sp.diags_array(row_scale) @ A[rows, :] @ sp.diags_array(column_scale)
    blocks = [[PRIMAL_BLOCK * sp.eye_array(n), B.T], [B, -DUAL_BLOCK * sp.eye_array(len(rows))]]
    try:
        factor = SparseLU(sp.block_array(blocks, format="csc"))
    except RuntimeError:  # Singular, so there is a second dependence.
        return lambda r: np.zeros((n, r.shape[1]))

    def solve(r: Vector) -> Vector:
        rhs = np.vstack([np.zeros((n, r.shape[1])), row_scale[:, None] * r[rows]])
        return column_scale[:, None] * factor.solve(rhs)[:n]

    return solve
