"""The route of a model with a quadratic objective: the barrier, and then a polish.

If that gives no verdict, the active-set method takes over from the best point, and two linear
programs tell whether there is an optimum to be found at all.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..active_set.method import refinements
from ..arrays import Vector
from ..errors import InputError, OptionError
from ..events import Restarted
from ..linalg.cholesky.factor import FactorizationError
from ..model import Model
from ..options import Options
from ..path.default.method import SETBACKS, SLIGHT_DOUBT, Barrier
from ..proof.certificates import ray_problem
from ..proof.checker import Checker
from ..proof.convexity import curvature
from ..proof.fixed_columns import with_fixed_products
from ..proof.underestimator import is_nearly_global
from ..runtime.monitor import Monitor
from ..solution import Farkas, Ray, Solution, Status

LINEAR_ONLY = "is for linear programs, and this objective is quadratic"


def admit(options: Options, start: Solution | None) -> None:
    """Refuses what needs a basis."""
    for name in ("ranging", "exact"):
        if getattr(options, name):
            raise OptionError(name, LINEAR_ONLY)
    if options.method != "auto":
        raise OptionError("method", f"{options.method} {LINEAR_ONLY}")
    if options.crossover == "on":
        raise OptionError("crossover", f"on {LINEAR_ONLY}")
    if start:
        raise OptionError("start", LINEAR_ONLY)


def solve_if_convex(model: Model, solve: Callable[[Model], Solution], monitor: Monitor) -> Solution:
    """Raises InputError unless Q is convex, or provably near enough."""
    reduced, fault, remedy, underestimator = curvature(model)
    if fault and not underestimator:
        raise InputError(fault, remedy=remedy)
    solution = solve(reduced)
    if underestimator and solution.status in (Status.OPTIMAL, *SETBACKS):
        monitor.tell(Restarted("with a convex lower bound: is any point much better?"))
        bound, x, objective = solve(underestimator), solution.x, solution.objective
        if not (bound.status.is_verdict or bound.status in SETBACKS):
            solution = replace(solution, status=bound.status, message=bound.message)
        elif x is None or objective is None or not is_nearly_global(reduced, x, objective, bound):
            raise InputError(fault, remedy=remedy)
    if reduced is model:
        return solution
    return replace(with_fixed_products(model, reduced, solution), basis=None, memory=None)


def follow_curved(
    checker: Checker, options: Options, monitor: Monitor, solve: Callable[[Model], Solution]
) -> Status:
    model = checker.model
    barrier = Barrier(checker, options, monitor, None)
    if (status := barrier.first_attempt()) not in SETBACKS:
        return status

    def refine(x: Vector | None, duals: Vector | None) -> Status:
        monitor.tell(Restarted("with the active-set method"))
        is_near = checker.has_candidate and checker.doubt < SLIGHT_DOUBT
        with suppress(FactorizationError):
            for point in refinements(model, x, duals, is_near=is_near):
                if checker.offer_refined(point.x, point.duals):
                    break
                if not checker.has_optimum and checker.offer_ray(point.step):
                    return Status.UNBOUNDED
        return Status.OPTIMAL if checker.has_optimum else Status.STALLED

    def from_best() -> Status:
        return refine(checker.best.x, checker.best.duals)

    def by_lp() -> Status:
        monitor.tell(Restarted("with no objective: is there a feasible point?"))
        farkas = solve(feasibility_problem(model)).certificate
        if isinstance(farkas, Farkas):
            if checker.offer_farkas(model.sign * farkas.rows, is_basic=True):
                return Status.INFEASIBLE
        else:
            monitor.tell(Restarted("on the directions with no curvature: is one of them a ray?"))
            ray = solve(_directions(model)).certificate
            if isinstance(ray, Ray) and checker.offer_ray(ray.columns, is_basic=True):
                return Status.UNBOUNDED
        return Status.STALLED

    first = [from_best, by_lp] if checker.has_candidate else [by_lp, from_best]
    last = [lambda: barrier.further_attempts(Status.STALLED), from_best, lambda: refine(None, None)]
    for attempt in first + last:
        if (status := monitor.limit_reached() or attempt()) not in SETBACKS:
            break
    return status


def feasibility_problem(model: Model) -> Model:
    return replace(model, c=np.zeros_like(model.c), Q=None, constant=0.0)


def _directions(model: Model) -> Model:
    """Its optimum is 0, unless it has a ray, which is then one of the model's."""

    def at_zero(bounds: Vector) -> Vector:
        return np.where(np.isinf(bounds), bounds, 0)

    flat = ray_problem(model)
    sides = map(at_zero, (flat.row_lower, flat.row_upper, flat.lower, flat.upper))
    return Model(flat.c, flat.A, *sides, maximize=flat.maximize)
