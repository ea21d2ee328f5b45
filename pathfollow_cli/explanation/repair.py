"""The least change to the limits that makes a model feasible, and then its best objective.

Both steps solve the elastic model: the first for the total of the moves, and the second for the
model's own objective, among the optima of the first.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from ..analysis.patterns import matching
from ..arrays import Mask
from ..errors import OptionError
from ..events import Working
from ..model import Model, NumberedNames
from ..options import DEFAULT_TOLERANCE, DEFAULT_VERIFY_TOLERANCE, Options
from ..proof.discrete_verification import verify_values
from ..solution import Solution, Status
from .budget import Budget
from .conflict import with_bounds
from .elastic import Elastic, changes_to, limits_of
from .findings import Repair

# A multiplier of the first step counts as nonzero above this share of the terms that make it up.
LEAST_PRICE = 1e-7
NO_REPAIR = "no change to the limits that may move makes the model feasible"


def repair(
    model: Model,
    options: Options,
    *,
    bounds: bool = False,
    only: Sequence[str] = (),
    keep: Sequence[str] = (),
    should_stop: Callable[[], bool] = lambda: False,
    working: Callable[[Working], object] = lambda _: None,
) -> Repair:
    """At a limit, the result holds the best repair so far, if there is one."""
    budget = Budget(options, should_stop, working)
    found = _repair(model, Elastic(model, _may_move(model, bounds, only, keep)), budget)
    if found.status is Status.INFEASIBLE and not bounds:
        found = replace(found, message=f"{found.message}; --bounds lets those of columns move too")
    return replace(found, seconds=budget.seconds)


def _may_move(model: Model, bounds: bool, only: Sequence[str], keep: Sequence[str]) -> Mask:
    """The bounds of a semi-continuous column are part of its kind, and stay."""
    n = len(model.c)
    if not bounds:
        for pattern in only:
            if not matching(model, [pattern], "only")[n:].any():
                raise OptionError("only", f"{pattern!r} matches just columns, which need --bounds")
    is_chosen = ~matching(model, keep, "keep") & (not only or matching(model, only, "only"))
    is_chosen[:n] &= bounds and (model.semicontinuous is None or ~model.semicontinuous)
    return np.array([is_chosen, is_chosen])


def _repair(model: Model, elastic: Elastic, budget: Budget) -> Repair:
    least = budget.attempt(elastic.model, crossover="on")
    if least.status is Status.INFEASIBLE:
        return Repair(Status.INFEASIBLE, message=NO_REPAIR)
    if not least.has_feasible_point:
        return Repair(least.status, message=least.message)
    if least.status is not Status.OPTIMAL:
        message = f"{least.message}, so a smaller repair may exist"
        return _checked(model, elastic, replace(least, message=message))

    start = None if model.is_continuous else least
    best = budget.attempt(_among_optima(model, elastic.model, least), start, tol=DEFAULT_TOLERANCE)
    if best.status in (Status.OPTIMAL, Status.UNBOUNDED):
        return _checked(model, elastic, replace(best, message=""))
    status = Status.STALLED if best.status is Status.INFEASIBLE else best.status
    cause = best.message or "rounding stopped the solve"
    message = f"{cause}; the total is the least, but a better objective may exist"
    point = best.x if best.has_feasible_point else least.x
    return _checked(model, elastic, Solution(status, x=point, message=message))


def _among_optima(model: Model, elastic: Model, least: Solution) -> Model:
    """The model's objective, over the points of the elastic model whose total is as small."""
    assert least.x is not None
    size, count = len(elastic.c), len(elastic.c) - len(model.c)
    if model.is_continuous:
        elastic = _optimal_face(elastic, least)
    no_terms = sp.csc_array((count, count))
    return replace(
        elastic,
        c=np.pad(model.c, (0, count)),
        Q=None if model.Q is None else sp.block_diag([model.Q, no_terms], format="csc"),
        constant=model.constant,
        maximize=model.maximize,
        A=sp.vstack([elastic.A, sp.csc_array(elastic.c.reshape(1, size))]),
        row_lower=np.append(elastic.row_lower, -np.inf),
        row_upper=np.append(elastic.row_upper, elastic.c @ least.x),
        row_names=NumberedNames("r", len(elastic.row_lower) + 1),
    )


def _optimal_face(elastic: Model, least: Solution) -> Model:
    """By complementary slackness, whatever has a multiplier is at its bound in every optimum."""
    assert least.duals is not None
    assert least.reduced_costs is not None
    prices, (lower, upper) = np.append(least.reduced_costs, least.duals), limits_of(elastic)
    terms = np.append(elastic.c + abs(elastic.A).T @ np.abs(least.duals), np.abs(least.duals))
    is_priced = np.abs(prices) > LEAST_PRICE * (1 + terms)
    at_lower, at_upper = is_priced & (prices > 0), is_priced & (prices < 0)
    at_lower, at_upper = at_lower & np.isfinite(lower), at_upper & np.isfinite(upper)
    return with_bounds(elastic, np.where(at_upper, upper, lower), np.where(at_lower, lower, upper))


def _checked(model: Model, elastic: Elastic, found: Solution) -> Repair:
    """The point must pass the usual check on the repaired model."""
    assert found.x is not None
    x = found.x[: len(model.c)].copy()
    objective = None if found.status is Status.UNBOUNDED else model.objective_at(x)
    # Beside a tiny limit, even a miss that is due to rounding can fail the check.
    for is_strict in (False, True):
        repaired = with_bounds(model, *elastic.limits_for(found.x, is_strict=is_strict))
        report = verify_values(repaired, x, objective, tol=DEFAULT_VERIFY_TOLERANCE, exact=False)
        if report.passed:
            break
    else:
        return Repair(Status.STALLED, message=f"the repair failed its check: {report.fault}")
    changes = changes_to(model, limits_of(repaired))
    total = sum(abs(change.to - change.value) for change in changes)
    return Repair(found.status, float(total), objective, changes, repaired, x, found.message)
