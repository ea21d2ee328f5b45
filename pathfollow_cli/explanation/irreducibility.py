"""Shows that members of a conflict are needed, with one factorisation for all of them.

A member is necessary if some point meets all the others. The members' normals sum to 0 under the
multipliers, and the conflict is irreducible exactly when they have no second dependence. Then there
is a point that misses any chosen member by margin / |multiplier| and lies on all the rest.
We solve for these points and check each one, so no decision rests on a numerical rank.

That takes quadratic time. But the points' errors are linear in the misses, so a few random sums of
the points bound the errors of them all (Dixon, SIAM J. Numer. Anal. 20, 1983).
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np
import scipy.sparse as sp

from ..arrays import Indices, Mask, Matrix, Vector, where
from ..linalg.lu._factors import BasisFactors
from ..linalg.sparse._scaled_matrix import ScaledMatrix
from ..validation.matrices import as_matrix
from .conflict import Conflict

# A point may miss a bound by this much, over 1 + size: a hundredth of what an optimum may.
TOLERANCE = 1e-10
# Nor may its misses, with their rounding errors, make up more than this share of the margin. That
# rules out a point that passes only because it is huge, or because the conflict is shallow.
MARGIN_SHARE = 1e-2
# In the scaled matrix, a column with no larger pivot left depends on the others.
LEAST_PIVOT = 1e-11
REFINEMENTS = 2
# Points are found in batches of about this many numbers, which bounds memory and reply time.
BATCH_NUMBERS = 1 << 19
# A conflict that needs several batches first gets this many random sums. An error that matters
# escapes each with a chance of about MARGIN_SHARE.
RANDOM_SUMS = 8


def proven_necessary(conflict: Conflict, candidates: Indices) -> Iterator[Indices]:
    """Those of the candidate members that are shown to be necessary, a batch at a time."""
    A, multipliers, members = conflict.system.A, conflict.multipliers, conflict.members
    n = A.shape[1]
    free = where(multipliers[:n] == 0)
    solve, implied = _solver(A[:, free], multipliers[n:])

    def pass_the_check(shares: Vector) -> Mask:
        """Each column of shares sums to 1, and deals the margin out among the members."""
        targets = np.repeat(conflict.bounds[:, None], shares.shape[1], axis=1)
        targets[members] -= conflict.margin * shares / multipliers[members, None]
        points = targets[:n].copy()
        for _ in range(1 + REFINEMENTS):
            points[free] += solve(targets[n:] - A @ points)
        return _reach(conflict, targets, points, n + implied)

    batch = max(1, BATCH_NUMBERS // len(multipliers))
    if len(candidates) > batch:
        draws = np.random.default_rng(0).normal(size=(len(members), RANDOM_SUMS))
        if pass_the_check(draws + (1 - draws.sum(axis=0)) / len(members)).all():
            yield candidates
            return
    for start in range(0, len(candidates), batch):
        missed = candidates[start : start + batch]
        yield missed[pass_the_check(1.0 * (members[:, None] == missed))]


def _reach(conflict: Conflict, targets: Vector, points: Vector, implied: int) -> Mask:
    """Which of the points, one to a column, give every member its target.

    The errors of the multipliers add up in the `implied` row, where a slightly different miss would
    undo them. So it need only be near its target beside the margin.
    """
    A, members = conflict.system.A, conflict.members
    errors = np.abs(np.vstack([points, np.asarray(A @ points)]) - targets)[members]
    size = np.vstack([np.abs(points), np.asarray(abs(A) @ np.abs(points))])[members]
    error_bound = np.abs(conflict.multipliers[members]) @ (errors + np.finfo(float).eps * size)
    are_near = (errors <= TOLERANCE * (1 + size))[members != implied].all(axis=0)
    return np.asarray(are_near & (error_bound <= MARGIN_SHARE * conflict.margin))


def _solver(A: Matrix, y: Vector) -> tuple[Callable[[Vector], Vector], int]:
    """Solves A x = r for r with y'r = 0, given that y'A = 0 is the rows' only dependence.

    Also returns the row that is left out, as the others imply it.
    """
    m, n = A.shape
    if n == 0 or m == 1:
        return lambda r: np.zeros((n, r.shape[1])), 0
    # Weighting by y makes the scaling independent of the model's units.
    column_scale = 1 / np.asarray(abs(A).T @ np.abs(y))
    row_size = np.asarray(abs(A) @ column_scale)
    # The row that matters most in the dependence follows best from the others, so it is left out.
    implied = int(np.argmax(np.abs(y) * row_size))
    rows = where((row_size > 0) & (np.arange(m) != implied))
    row_scale = 1 / row_size[rows]
    B = sp.diags_array(row_scale) @ A[rows, :] @ sp.diags_array(column_scale)
    factors = BasisFactors(ScaledMatrix(as_matrix("B", B), np.ones(n + len(rows))))
    # If there is a second dependence, logicals make up the basis, and their rows are missed.
    basic = factors.independent_columns(np.arange(n, dtype=np.int32), LEAST_PIVOT)
    factors.refactorize(basic)

    def solve(r: Vector) -> Vector:
        x = np.zeros((n + len(rows), r.shape[1]))
        x[basic] = np.transpose([factors.solved(row_scale * each[rows]) for each in r.T])
        return column_scale[:, None] * x[:n]

    return solve, implied
