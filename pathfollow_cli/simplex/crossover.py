"""From a point that is nearly optimal to a basis that is: snap, first basis, pushes.

Snapping leaves small residuals, which the pushes carry along unchanged. So the basis is optimal for
slightly different data, and the simplex method has at most a little left to do.
"""

from __future__ import annotations

import math
from typing import cast

import numpy as np

from ..arrays import Indices, Mask, Vector, where
from ..events import Pivoting
from ..model import REMOTE_BOUND
from ._pushes import Pushes
from ._tableau import Move, Tableau
from ._units import price_units
from .solve import FINE, Guess, Simplex

# A pivot of the first basis is at least this share of its column. The pushes bring in the rest.
FIRST_PIVOT = 1e-3
# The first basis is chosen from at most this many variables for each row.
CANDIDATES_PER_ROW = 3
# It takes up to this many exchanges, until it magnifies no vector by more than this.
MOST_EXCHANGES, MAGNIFICATION = 20, 1e5
# An exchange whose update errs by this share calls for fresh factors.
ACCURATE_UPDATE = 1e-7
# A push may break a bound or a sign by the first of these, and takes no pivot below the second.
PUSH_TOLERANCE, PUSH_PIVOT = 1e-9, 1e-5


def cross_over(simplex: Simplex, guess: Guess) -> None:
    """Leave the tableau at a vertex near the guess, which may come with a basis to start from."""
    tableau, variables = simplex.tableau, simplex.tableau.arrays()
    basic, d = variables.basic, variables.d
    room = _snap(tableau, *_scaled(simplex, guess))
    if guess.basic is not None and guess.basic.sum() == tableau.m:
        basic[:] = where(guess.basic)
        tableau.refactorize()
    else:
        basic[:] = _first_basis(tableau, room, room > 0 if guess.basic is None else guess.basic)
        tableau.refactorize()
        _condition(tableau)
    simplex.work_limit.spend(tableau.work)

    priced = basic[d[basic] != 0]
    _push(simplex, priced[np.lexsort((priced, -_magnitude(d[priced])))], is_dual=True)
    push_to_bounds(simplex)


def push_to_bounds(simplex: Simplex) -> bool:
    """Returns whether any nonbasic variable was not yet at a bound, or at 0 if it has none."""
    loose = _superbasic(simplex.tableau)
    _push(simplex, loose, is_dual=False)
    return len(loose) > 0


def push_until(tableau: Tableau, work: float) -> None:
    """The same pushes with nobody watching, until the tableau's work reaches this figure."""
    Pushes(tableau, _superbasic(tableau), False, PUSH_TOLERANCE, PUSH_PIVOT).run(work)


def _superbasic(tableau: Tableau) -> Indices:
    """In the order in which to push them."""
    variables = tableau.arrays()
    x, lower, upper = variables.x, variables.lower, variables.upper
    if not len(loose := where(variables.move == int(Move.EITHER))):
        return loose
    room = np.minimum(x[loose] - lower[loose], upper[loose] - x[loose])
    # While the long columns wait, the model falls into loosely linked parts and solves stay sparse.
    loose = loose[np.lexsort((_magnitude(room), np.frexp(tableau.A.lengths[loose])[1]))]
    is_settled = (x[loose] == 0) & np.isinf(lower[loose]) & np.isinf(upper[loose])
    return loose.compress(~is_settled)


def _magnitude(values: Vector) -> Indices:
    """In powers of 16. Pushes of one magnitude keep the model's order, and so share their data."""
    exponents: Indices = np.frexp(np.clip(np.abs(values), 1e-300, 1e300))[1]
    return exponents // 4


def leave_remote_bounds(simplex: Simplex) -> bool:
    """Push toward 0 the variables that are at remote bounds for no gain, if there are any."""
    variables = simplex.tableau.arrays()
    lower, upper, x, move = variables.lower, variables.upper, variables.x, variables.move
    is_remote = np.abs(x) * simplex.tableau.A.units >= REMOTE_BOUND
    idle = where(is_remote & (move * x < 0) & (np.abs(move) == 1) & (np.abs(variables.d) <= FINE))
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


def _scaled(simplex: Simplex, guess: Guess) -> tuple[Vector, Vector]:
    """The values and reduced costs."""
    model, x, y = simplex.model, guess.x, guess.duals
    values, prices = np.append(x, cast("Vector", model.A @ x)), np.append(model.c - y @ model.A, y)
    return values / simplex.tableau.A.units, prices / price_units(simplex.lp)


def _snap(tableau: Tableau, x: Vector, d: Vector) -> Vector:
    """Make the pair complementary: of a distance from a bound and its multiplier, the one that is
    smaller beside its kind becomes 0. Returns each value's distance from its nearer bound.
    """
    variables = tableau.arrays()
    lower, upper = variables.lower, variables.upper
    x = np.clip(x, lower, upper)
    faced = np.where(d > 0, lower, upper)
    distance, price = np.abs(x - faced), np.abs(d)
    room = np.minimum(x - lower, upper - x)
    balance = _typical(room[(room > price) & (room < np.inf)]) / _typical(price[price > distance])
    is_held = (balance * price > distance) & (price > FINE)
    is_near = room <= FINE
    x = np.where(is_near, np.where(x - lower <= upper - x, lower, upper), x)
    variables.x[:] = x = np.where(is_held, faced, x)
    variables.d[:] = np.where(is_held, d, 0)
    return np.minimum(x - lower, upper - x)


def _typical(values: Vector) -> float:
    """The geometric mean of the sizes that are not 0; 1 if there is none."""
    sizes = np.abs(values[values != 0])
    return math.exp(np.log(sizes).mean()) if len(sizes) else 1.0


def _first_basis(tableau: Tableau, room: Vector, is_wanted: Mask) -> Indices:
    """As many as can be had of the variables that are furthest from their bounds."""
    wanted = where(is_wanted)
    wanted = wanted[np.argsort(-room[wanted], kind="stable")]
    return tableau.factors.independent_columns(
        wanted[: CANDIDATES_PER_ROW * tableau.m], FIRST_PIVOT
    )


def _condition(tableau: Tableau) -> None:
    """Pivots that are each large enough can compound to a basis that is nearly singular, which
    would magnify the residuals of snapping. Exchanging a column for a logical multiplies the
    determinant by their entry of B⁻¹, so a few exchanges at its largest entries mend that.
    """
    if not tableau.magnified(MAGNIFICATION):
        return
    factors, basic, m = tableau.factors, tableau.arrays().basic, tableau.m
    probe = np.random.default_rng(0).uniform(-1, 1, m)
    for _ in range(MOST_EXCHANGES):
        sizes = np.abs(factors.solved(probe))
        if sizes[position := int(sizes.argmax())] < MAGNIFICATION:
            break
        row = int(np.abs(factors.solved(np.eye(1, m, position)[0], True)).argmax())
        basic[position] = tableau.n - m + row
        if not factors.replace(position, -np.eye(1, m, row)[0]) < ACCURATE_UPDATE:
            factors.refactorize(basic)
    tableau.refactorize()


def _push(simplex: Simplex, variables: Indices, *, is_dual: bool) -> None:
    if not len(variables):
        return
    pushes = Pushes(simplex.tableau, variables, is_dual, PUSH_TOLERANCE, PUSH_PIVOT)
    stage = "dual pushes" if is_dual else "primal pushes"
    simplex.work_limit.run(
        simplex.tableau,
        pushes.run,
        lambda pivots: Pivoting(stage, pivots, pushes_left=pushes.left),
    )
    simplex.work_limit.pushes += len(variables)
