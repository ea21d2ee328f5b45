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
from .elastic import Elastic, limits_of, named
from .findings import SIDES, Remedy

# At most this many members stand out, each with at least this share of the largest term.
MOST, LEAST_SHARE = 4, 0.1


def remedies(model: Model, conflict: Conflict, budget: Budget) -> tuple[Remedy, ...]:
    """Each family of names has its turn before any has a second."""
    terms = np.abs(conflict.multipliers * conflict.bounds)
    large = np.argsort(-terms, kind="stable")[: (terms >= LEAST_SHARE * terms.max()).sum()]
    seen, turns = Counter[str](), dict[int, int]()
    for member in large.tolist():
        kin = family(named(conflict.system, member)[1])
        seen[kin] = turns[member] = seen[kin] + 1
    chosen = sorted(turns, key=turns.__getitem__)[:MOST]
    return tuple(_remedy(model, conflict, member, budget) for member in chosen)


def _remedy(model: Model, conflict: Conflict, member: int, budget: Budget) -> Remedy:
    """One linear program finds what the whole model needs, which may be more than the conflict."""
    y, value = conflict.multipliers[member], float(conflict.bounds[member])
    side, place = int(y < 0), int(conflict.origins[member])
    limit = *named(model, place), SIDES[side], value
    may_move = np.zeros_like(limits_of(model), np.bool_)
    may_move[side, place] = True
    elastic = Elastic(model, may_move)
    with suppress(Stopped):
        least = budget.solve(elastic.model)
        if least.status is Status.OPTIMAL and least.x is not None:
            return Remedy(*limit, float(elastic.limits_for(least.x)[side, place]), is_enough=True)
    return Remedy(*limit, float(value - conflict.margin / y), is_enough=False)
