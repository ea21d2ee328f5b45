"""The members of a conflict that stand out, and the value that each would need.

The multipliers y and bounds b of a conflict have y'b = margin > 0. So the conflict ends once one
member has moved by margin / |y|, which is the smallest share of itself where |y b| is largest.
"""

from __future__ import annotations

from collections import Counter
from contextlib import suppress

import numpy as np

from ..analysis.patterns import family
from ..model import Model
from ..solution import Status
from .budget import Budget, Stopped
from .conflict import Conflict
from .elastic import Elastic, limits_of, loosest_limits, named, without_noise
from .findings import SIDES, Remedy

# At most this many members stand out, each with at least this share of the largest term.
MOST, LEAST_SHARE = 4, 0.1


def remedies(model: Model, conflict: Conflict, budget: Budget) -> tuple[Remedy, ...]:
    """For an irreducible conflict. Each family of names has its turn before any has a second."""
    y, bounds, places = conflict.multipliers, conflict.bounds, conflict.origins
    sides = (y < 0).astype(np.intp)
    terms = np.abs(y * bounds) * (bounds != loosest_limits(model)[sides, places])
    large = np.argsort(-terms, kind="stable")[: (terms > LEAST_SHARE * terms.max()).sum()]
    seen, turns = Counter[str](), dict[int, int]()
    for k in large.tolist():
        kin = family(named(conflict.system, k)[1])
        seen[kin] = turns[k] = seen[kin] + 1
    chosen = sorted(turns, key=turns.__getitem__)[:MOST]
    ends = without_noise(bounds[chosen] - conflict.margin / y[chosen], conflict.margin / y[chosen])
    return tuple(
        _remedy(model, int(sides[k]), int(places[k]), end, budget)
        for k, end in zip(chosen, ends.tolist(), strict=True)
    )


def remedies_for_crossing(model: Model, place: int, budget: Budget) -> tuple[Remedy, ...]:
    """Either limit could move to the other."""
    limits = limits_of(model.relaxed())[:, place]
    if not np.isfinite(limits).all():
        return ()
    return tuple(_remedy(model, side, place, float(limits[1 - side]), budget) for side in (0, 1))


def _remedy(model: Model, side: int, place: int, end: float, budget: Budget) -> Remedy:
    """The conflict ends at `end`. One linear program finds what the whole relaxation needs."""
    limits = limits_of(relaxed := model.relaxed())
    limit = *named(model, place), SIDES[side], float(limits[side, place])
    may_move, is_enough = np.zeros_like(limits, np.bool_), None
    may_move[side, place] = True
    elastic = Elastic(relaxed, may_move)
    with suppress(Stopped):
        least = budget.solve(elastic.model)
        if least.status is Status.OPTIMAL and least.x is not None:
            return Remedy(*limit, float(elastic.limits_for(least.x)[side, place]), is_enough=True)
        is_enough = False if least.status is Status.INFEASIBLE else None
    return Remedy(*limit, end, is_enough)
