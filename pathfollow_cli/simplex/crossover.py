"""From a point that is nearly optimal to a basis that is: snap, first basis, pushes.

Snapping leaves small residuals, which the pushes carry along unchanged. So the basis is optimal for
slightly different data, and the simplex method has at most a little left to do.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Indices, Mask, Vector, lengths_of, where
from ..events import Pivoting
from ..linalg.lu._factors import independent_columns
from ._pushes import Pushes
from ._tableau import Move
from .form import Guess, typical
from .phases import FINE, Simplex

# A pivot of the first basis is at least this share of its column. The pushes bring in the rest.
FIRST_PIVOT = 1e-3
# The first basis is chosen from at most this many variables for each row.
CANDIDATES_PER_ROW = 3
# A push may break a bound or a sign by the first of these, and takes no pivot below the second.
PUSH_TOLERANCE, PUSH_PIVOT = 1e-9, 1e-5


def cross_over(simplex: Simplex, guess: Guess) -> None:
    """Leave the tableau at a vertex near the guess, which may come with a basis to start from."""
    x, d = simplex.form.scale(guess)
    room = _snap(simplex, x, d)
    tableau = simplex.tableau
    if guess.basic is not None and guess.basic.sum() == tableau.m:
        simplex.basic[:] = where(guess.basic)
    else:
        simplex.basic[:] = _first_basis(
            simplex, room, room > 0 if guess.basic is None else guess.basic
        )
    tableau.refactorize()
    simplex.work_limit.spend(tableau.work)

    priced = simplex.basic[simplex.d[simplex.basic] != 0]
    _push(simplex, priced[np.argsort(-np.abs(simplex.d[priced]), kind="stable")], is_dual=True)
    push_to_bounds(simplex)


def push_to_bounds(simplex: Simplex) -> bool:
    """Returns whether any nonbasic variable was not yet at a bound, or at 0 if it has none."""
    x, loose = simplex.x, where(simplex.move == int(Move.EITHER))
    if not len(loose):
        return False
    room = np.minimum(x[loose] - simplex.lower[loose], simplex.upper[loose] - x[loose])
    # While the long columns wait, the model falls into loosely linked parts and solves stay sparse.
    lengths = lengths_of(simplex.form.A)[loose]
    loose = loose[np.lexsort((room, np.frexp(lengths)[1]))]
    loose = loose[
        (x[loose] != 0) | np.isfinite(simplex.lower[loose]) | np.isfinite(simplex.upper[loose])
    ]
    _push(simplex, loose, is_dual=False)
    return len(loose) > 0


def leave_remote_bounds(simplex: Simplex) -> bool:
    """Push toward 0 the variables that are at remote bounds for no gain, if there are any."""
    lower, upper, x, move = simplex.lower, simplex.upper, simplex.x, simplex.move
    if not len(idle := where(move * x < 0)):
        return False
    low, high = simplex.form.is_remote[:, idle] & (np.abs(simplex.d[idle]) <= FINE)
    idle = idle[(low & (move[idle] == Move.UP)) | (high & (move[idle] == Move.DOWN))]
    if not len(idle):
        return False
    bounds = lower[idle], upper[idle]
    near = np.clip(0, *bounds)
    lower[idle] = np.where(x[idle] > 0, near, -np.inf)
    upper[idle] = np.where(x[idle] > 0, np.inf, near)
    move[idle] = Move.EITHER
    _push(simplex, idle, is_dual=False)
    lower[idle], upper[idle] = bounds
    move[idle] = Move.EITHER
    return True


def _snap(simplex: Simplex, x: Vector, d: Vector) -> Vector:
    """Make the pair complementary: of a distance from a bound and its multiplier, the one that is
    smaller beside its kind becomes 0. Returns each value's distance from its nearer bound.
    """
    lower, upper = simplex.lower, simplex.upper
    x = np.clip(x, lower, upper)
    faced = np.where(d > 0, lower, upper)
    distance, price = np.abs(x - faced), np.abs(d)
    room = np.minimum(x - lower, upper - x)
    balance = typical(room[(room > price) & (room < np.inf)]) / typical(price[price > distance])
    is_held = (balance * price > distance) & (price > FINE)
    is_near = room <= FINE
    x = np.where(is_near, np.where(x - lower <= upper - x, lower, upper), x)
    simplex.x[:] = x = np.where(is_held, faced, x)
    simplex.d[:] = np.where(is_held, d, 0)
    return np.minimum(x - lower, upper - x)


def _first_basis(simplex: Simplex, room: Vector, is_wanted: Mask) -> Indices:
    """As many as can be had of the variables that are furthest from their bounds."""
    wanted = where(is_wanted)
    wanted = wanted[np.argsort(-room[wanted], kind="stable")]
    most = CANDIDATES_PER_ROW * simplex.tableau.m
    basic, work = independent_columns(simplex.form.A, wanted[:most], FIRST_PIVOT)
    simplex.work_limit.spend(work)
    return basic


def _push(simplex: Simplex, variables: Indices, *, is_dual: bool) -> None:
    if not len(variables):
        return
    pushes = Pushes(simplex.tableau, variables, is_dual, PUSH_TOLERANCE, PUSH_PIVOT)
    stage = "dual pushes" if is_dual else "primal pushes"
    simplex.work_limit.run(
        simplex.tableau,
        pushes.run,
        lambda pivots: Pivoting(stage, pivots, pushes_left=len(variables) - pushes.done),
    )
    simplex.work_limit.pushes += len(variables)
