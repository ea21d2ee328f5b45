"""From a model to the reason that it has no optimum."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..arrays import Vector, largest, where
from ..events import Working
from ..model import ContinuousModel, Model
from ..options import ANY_GAP, DEFAULT_GAP, Options
from ..proof.certificates import ray_evidence, ray_problem
from ..proof.discrete import fixed_model
from ..proof.optimality import Evaluator
from ..runtime.checkpoints import watching
from ..runtime.threads import serial_blas
from ..solution import CrossedBounds, Farkas, Ray, Solution, Status
from .budget import STOPS, Budget, Stopped
from .conflict import Conflict, restricted
from .deletion import DeletionFilter
from .findings import Bound, Explanation, Progress, Side
from .remedies import remedies, remedies_for_crossing
from .search import Search
from .vertex import vertex_conflict


def explain(
    model: Model,
    *,
    time_limit: float | None = None,
    threads: int | None = None,
    progress: Callable[[Progress], object] = lambda _: None,
    should_stop: Callable[[], bool] = lambda: False,
    working: Callable[[Working], object] = lambda _: None,
) -> Explanation:
    """An irreducible set of bounds that conflict, or a ray if the model is unbounded.

    At the time limit, or once `should_stop` returns true, the result holds the set so far.
    """
    budget = Budget(Options(time_limit=time_limit, threads=threads), should_stop, working)
    with serial_blas(), np.errstate(all="ignore"), watching(budget.watch):
        return replace(_explain(model, budget, progress), seconds=budget.seconds)


def _explain(model: Model, budget: Budget, progress: Callable[[Progress], object]) -> Explanation:
    try:
        solution = _verdict(model, budget)
    except Stopped as stop:
        return Explanation(stop.status, message=STOPS[stop.status])
    match solution.certificate:
        case CrossedBounds() as crossed:
            at = crossed.columns[0] if crossed.columns else len(model.c) + crossed.rows[0]
            found = _irreducible(_crossed_system(model.relaxed(), at))
            return replace(found, remedies=remedies_for_crossing(model, at, budget))
        case Farkas() as farkas:
            search = Search(model.relaxed(), farkas, budget, progress)
            found = _search(search, "the solver stalled")
            if found.stopped:
                return found
            return replace(found, remedies=remedies(model, search.conflict, budget))
        case Ray(d):
            assert solution.x is not None
            with suppress(Stopped):
                d = _shortened(ray_problem(fixed_model(model, solution.x, d)), d, budget)
            ray = {model.column_names[j]: float(d[j]) for j in where(d != 0).tolist()}
            return Explanation(Status.UNBOUNDED, ray=ray)
    if solution.status is Status.INFEASIBLE:
        deletion = DeletionFilter(model, solution.nodes or 0, budget, progress)
        return _search(deletion, "some searches reached their node limit")
    return Explanation(solution.status, message=solution.message)


def _verdict(model: Model, budget: Budget) -> Solution:
    """An objective only slows the way to a certificate. With a bounded relaxation, any solution
    shows that there is an optimum.
    """
    aimless = replace(model.relaxed(), c=np.zeros_like(model.c), Q=None)
    if (relaxation := budget.solve(aimless, crossover="off")).status is not Status.INFEASIBLE:
        relaxation = budget.solve(model.relaxed())
    if model.is_continuous or relaxation.status is Status.INFEASIBLE:
        return relaxation
    return budget.solve(model, gap=ANY_GAP if relaxation.status is Status.OPTIMAL else DEFAULT_GAP)


def _search(search: Search | DeletionFilter, why_undecided: str) -> Explanation:
    try:
        search.run()
        if not search.undecided.size:
            return _irreducible(search.system)
        stopped, message = Status.STALLED, why_undecided
    except Stopped as stop:
        stopped, message = stop.status, STOPS[stop.status]
    system = search.system
    message = f"{message}, with {search.undecided.size:,} not shown to be needed"
    return Explanation(
        Status.INFEASIBLE, _members(system), system=system, stopped=stopped, message=message
    )


def _irreducible(system: Model) -> Explanation:
    return Explanation(Status.INFEASIBLE, _members(system), irreducible=True, system=system)


def _members(system: Model) -> tuple[Bound, ...]:
    """The bounds 0 and 1 of a binary column are part of its kind, and no members."""
    A, columns = system.A.tocsr(), system.column_names
    members: list[Bound] = []
    for i, name in enumerate(system.row_names):
        span = slice(A.indptr[i], A.indptr[i + 1])
        terms = {columns[j]: float(a) for j, a in zip(A.indices[span], A.data[span], strict=True)}
        sides = _sides(system.row_lower[i], system.row_upper[i])
        members += [Bound("row", name, side, value, terms) for side, value in sides]
    floors = np.where(system.is_binary & (system.lower <= 0), -np.inf, system.lower)
    caps = np.where(system.is_binary & (system.upper >= 1), np.inf, system.upper)
    for name, lower, upper in zip(columns, floors, caps, strict=True):
        members += [Bound("column", name, side, value) for side, value in _sides(lower, upper)]
    return tuple(members)


def _sides(lower: float, upper: float) -> Iterator[tuple[Side, float]]:
    if lower > -np.inf:
        yield "lower", float(lower)
    if upper < np.inf:
        yield "upper", float(upper)


def _crossed_system(model: Model, at: int) -> Model:
    """The crossed bounds at this place, or one of the two if no point meets it alone."""
    evaluator, n = Evaluator(model), len(model.c)
    columns = model.A[np.arange(len(model.row_lower)) == at - n, :].nonzero()[1]
    reach = np.inf if at < n or len(columns) else 0.0  # An empty row can only be 0.
    lower, upper = np.full((2, len(columns) + 1), [[-np.inf], [np.inf]])
    lower[-1], upper[-1] = evaluator.lower[at], evaluator.upper[at]
    if lower[-1] > reach or lower[-1] == np.inf:
        upper[-1] = np.inf
    elif upper[-1] < -reach or upper[-1] == -np.inf:
        lower[-1] = -np.inf
    return restricted(model, np.append(columns, at).astype(np.int32), lower, upper)


def _shortened(model: ContinuousModel, d: Vector, budget: Budget) -> Vector:
    """A ray on fewer of d's columns, if one is found.

    A ray is minus a Farkas certificate of the dual's constraints, so it too has a vertex.
    """
    c = model.sign * model.c
    dual = Model(
        np.zeros_like(model.row_lower),
        model.A.T,
        row_lower=np.where(model.lower == -np.inf, c, -np.inf),
        row_upper=np.where(model.upper == np.inf, c, np.inf),
        lower=np.where(model.row_upper == np.inf, 0, -np.inf),
        upper=np.where(model.row_lower == -np.inf, 0, np.inf),
    )
    conflict = Conflict.proven_by(dual, -d)
    if not (0 < conflict.depth < np.inf and (part := vertex_conflict(conflict.system, budget))):
        return d
    multipliers = np.zeros(sum(model.A.shape))
    multipliers[conflict.narrowed(part).origins] = part.multipliers
    short = -multipliers[len(dual.c) :]
    short /= largest(short)
    return short if ray_evidence(Evaluator(model), short).is_proof else d
