"""The plan for a quadratic program: the barrier, and then the active-set method."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from ..active_set.method import refine
from ..arrays import Vector
from ..candidates import Candidate, Kind, Reply, Stop, through
from ..events import Restarted
from ..model import ContinuousModel
from ..options import Options
from ..path.default.method import Barrier, Variant
from ..presolve.fixed import without_fixed_columns
from ..proof.certificates import ray_problem
from ..proof.checker import Checker
from ..runtime.monitor import Monitor
from ..solution import Farkas, Ray, Solution, Status

FURTHER_RUNS = (
    ("on the augmented system", Variant(augmented=True)),
    ("from another starting point", Variant(far_out=True)),
)


def quadratic_plan(
    checker: Checker,
    options: Options,
    monitor: Monitor,
    solve: Callable[[ContinuousModel], Solution],
) -> Iterator[Stop]:
    """Yields the stop of one attempt after another. `solve` is for linear programs on the side."""
    model = checker.model

    def by_active_set(x: Vector | None, duals: Vector | None) -> Stop:
        monitor.tell(Restarted("with the active-set method"))
        is_near = checker.standing is Reply.NEARLY_CERTAIN
        return refine(model, checker.check, x, duals, is_near=is_near)

    reduced, restore = without_fixed_columns(model)
    barrier = Barrier(reduced, through(restore, checker.check), options, monitor)
    yield barrier.run(Variant())
    if has_point := checker.standing > Reply.REJECTED:
        yield by_active_set(checker.best.x, checker.best.duals)
    yield _seek_certificate(checker, monitor, solve)
    if not has_point:
        yield by_active_set(checker.best.x, checker.best.duals)
    for reason, variant in FURTHER_RUNS:
        monitor.tell(Restarted(reason))
        yield barrier.run(variant)
    yield by_active_set(checker.best.x, checker.best.duals)
    yield by_active_set(None, None)


def _seek_certificate(
    checker: Checker, monitor: Monitor, solve: Callable[[ContinuousModel], Solution]
) -> Stop:
    """Two linear programs tell whether there is an optimum to be found at all."""
    model = checker.model
    x, duals = np.zeros_like(model.c), np.zeros_like(model.row_lower)
    monitor.tell(Restarted("with no objective: is there a feasible point?"))
    if isinstance(farkas := solve(model.without_objective()).certificate, Farkas):
        status = Status.INFEASIBLE
        candidate = Candidate(Kind.DUAL_RAY, x, model.sign * farkas.rows, is_settled=True)
    else:
        monitor.tell(Restarted("on the directions with no curvature: is one of them a ray?"))
        if not isinstance(ray := solve(_recession_cone(model)).certificate, Ray):
            return Stop(monitor.must_stop() or Status.STALLED)
        status = Status.UNBOUNDED
        candidate = Candidate(Kind.RAY, ray.columns, duals, is_settled=True)
    return Stop(status if checker.check(candidate) is Reply.ACCEPTED else Status.STALLED)


def _recession_cone(model: ContinuousModel) -> ContinuousModel:
    """Its optimum is 0, unless it has a ray, which is then one of the model's."""
    flat = ray_problem(model)
    row_lower, row_upper, lower, upper = (
        np.where(np.isinf(bounds), bounds, 0.0)
        for bounds in (flat.row_lower, flat.row_upper, flat.lower, flat.upper)
    )
    return ContinuousModel(flat.c, flat.A, row_lower, row_upper, lower, upper, 0.0, flat.maximize)
