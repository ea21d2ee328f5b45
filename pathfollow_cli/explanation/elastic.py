"""The elastic form of a model: each limit that may move gains a column, which says how far.

    lower <= a'x + e,    a'x - f <= upper,    e, f >= 0

A limit that shares no row with such a column, as a column's bound cannot, gets a row of its own.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from ..arrays import Mask, Vector, where
from ..linalg.rounding import EXACT, ROUNDING
from ..linalg.sparse import _products
from ..model import Model, NumberedNames
from .findings import SIDES, Change, Kind

# A limit that is missed by no more than this, and the rounding of its terms, counts as met.
NOISE = 1e-11
# The least repair leaves a model no interior, so each limit moves further by this share.
ROOM = 1e-9
# Two values within this share differ only by the rounding of a solve.
SAME = 1e-13
INWARDS = np.array([[1], [-1]])


def limits_of(model: Model) -> Vector:
    """The lower limits above the upper ones, each for the columns and then the rows."""
    return np.block([[model.lower, model.row_lower], [model.upper, model.row_upper]])


def loosest_limits(model: Model) -> Vector:
    """The bounds 0 and 1 of a binary column are part of its kind, and stay."""
    is_binary = np.append(model.is_binary, np.zeros(len(model.row_lower), np.bool_))
    return np.where(is_binary, [[0.0], [1.0]], [[-np.inf], [np.inf]])


def changes_to(model: Model, limits: Vector) -> tuple[Change, ...]:
    """Those that lead to these limits, with the rows' first."""
    stated = limits_of(model)
    changes = [
        Change(
            *named(model, place),
            SIDES[side],
            stated[side, place].item(),
            limits[side, place].item(),
        )
        for place, side in np.argwhere((limits != stated).T).tolist()
    ]
    return tuple(sorted(changes, key=lambda change: change.kind != "row"))


def named(model: Model, place: int) -> tuple[Kind, str]:
    n = len(model.c)
    return (
        ("column", model.column_names[place]) if place < n else ("row", model.row_names[place - n])
    )


class Elastic:
    """`model` minimises the sum of the moves. Its first columns and rows are the original's."""

    def __init__(self, original: Model, may_move: Mask) -> None:
        """The mask has the shape of `limits_of`."""
        n, limits, loosest = len(original.c), limits_of(original), loosest_limits(original)
        is_tighter = np.array([limits[0] > loosest[0], limits[1] < loosest[1]])
        self._original, self._may_move = original, may_move & is_tighter & np.isfinite(limits)
        sides, places = self._may_move.nonzero()

        # One row cannot hold limits that cross, however far its activity is shifted.
        apart = where((places < n) | (limits[0] > limits[1])[places])
        rows = places - n
        rows[apart] = len(original.row_lower) + np.arange(len(apart))
        own_limits = np.full((2, len(apart)), [[-np.inf], [np.inf]])
        moved = sides[apart], places[apart]
        own_limits[sides[apart], np.arange(len(apart))] = limits[moved]
        limits[moved] = loosest[moved]
        normals = sp.vstack([sp.eye_array(n), original.A], format="csr")
        A = sp.vstack([original.A, normals[places[apart]]])

        count = len(rows)
        moves = sp.csc_array((1.0 - 2 * sides, (rows, np.arange(count))), (A.shape[0], count))
        switches = {n + each.row: each for each in original.indicators}
        copies = [replace(switches[places[k]], row=rows[k]) for k in apart if places[k] in switches]
        self.model = Model(
            np.append(np.zeros(n), np.ones(count)),
            sp.hstack([A, moves]),
            np.append(limits[0, n:], own_limits[0]),
            np.append(limits[1, n:], own_limits[1]),
            np.append(limits[0, :n], np.zeros(count)),
            np.append(limits[1, :n], np.full(count, np.inf)),
            integer=_padded(original.integer, count),
            semicontinuous=_padded(original.semicontinuous, count),
            sos=original.sos,
            indicators=(*original.indicators, *copies),
            column_names=[*original.column_names, *NumberedNames("elastic", count)],
        )

    def limits_for(self, point: Vector, *, is_strict: bool = False) -> Vector:
        """Those of the original, moved as far as a point of the elastic model needs.

        If it `is_strict`, they move even where the point misses them only by rounding.
        """
        original = self._original
        x, moves = np.split(point, [len(original.c)])
        limits, (values, sizes) = limits_of(original), _products.values(original.A, x)
        misses, is_moved = (limits - values) * INWARDS, self._may_move.copy()
        is_moved[self._may_move] = moves > 0
        noise = NOISE + EXACT * sizes
        is_moved &= misses > noise
        if is_strict:
            is_moved |= self._may_move & ((limits_of(original.relaxed()) - values) * INWARDS > 0)
        sides, places = is_moved.nonzero()
        room = (2 * sides - 1) * (ROOM * misses[is_moved] + ROUNDING * sizes[places])
        limits[is_moved] = without_noise(values[places], misses[is_moved], room)
        # Rounding may leave a pair crossed, which no tolerance excuses.
        is_near = self._may_move[0] & (limits[0] <= limits[1] + 4 * noise)
        limits[0, is_near] = limits[:, is_near].min(axis=0)
        return limits


def without_noise(limits: Vector, distances: Vector, room: Vector | float = 0.0) -> Vector:
    """A limit that has moved to nearly a round number is put there. Any other gets the room."""
    short = np.array([float(f"{limit:.9g}") for limit in limits.tolist()])
    is_round = np.abs(short - limits) <= np.minimum(SAME * np.abs(limits), ROOM * np.abs(distances))
    return np.where(is_round, short, limits + room) + 0.0


def _padded(mask: Mask | None, count: int) -> Mask | None:
    return None if mask is None else np.pad(mask, (0, count))
