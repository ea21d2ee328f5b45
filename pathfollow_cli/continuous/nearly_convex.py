"""A quadratic program is solved only if its Q is convex, or provably near enough."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from ..arrays import Vector
from ..candidates import FAILURES, Candidate, Kind, Reply, Stop
from ..errors import InputError
from ..events import Restarted
from ..linalg.sparse.compressed import diagonal_matrix
from ..model import ContinuousModel, Model
from ..options import Options
from ..proof.checker import Checker
from ..proof.convexity import curvature
from ..proof.fixed_columns import with_fixed_products
from ..proof.global_optimum import is_nearly_global, relies_on_curvature
from ..runtime.checkpoints import LimitReached
from ..runtime.monitor import Monitor
from ..solution import Solution, Status
from . import driver

PROXIMAL_STEPS = 100


def solve_if_convex(model: Model, options: Options, monitor: Monitor) -> Solution:
    """Raises InputError if it is not."""
    reduced, fault, remedy, shifts = curvature(model)
    solution = None if fault else driver.solve(reduced.continuous(), options, monitor)
    if shifts is not None:
        checker = driver.checker_for(reduced.continuous(), options)
        solve = partial(_solve, options, monitor)
        try:
            solution = _by_proximal_steps(reduced, shifts, checker, solve)
        except LimitReached as limit:
            solution = checker.conclude(Stop(limit.status))
    if solution is None:
        raise InputError(fault, remedy=remedy)
    return solution if reduced is model else with_fixed_products(model, reduced, solution)


def _by_proximal_steps(
    model: Model, shifts: Vector, checker: Checker, solve: Callable[[ContinuousModel], Solution]
) -> Solution | None:
    """Each step solves a convex model, with the term (x - centre)' diag(shifts) (x - centre) / 2.

    The steps end at a KKT point of the model itself. None if that may be far from optimal.
    """
    assert model.Q is not None
    convex = replace(model, Q=model.Q + diagonal_matrix(shifts)).continuous()
    centre = last = np.clip(0, model.lower, model.upper)
    for _ in range(PROXIMAL_STEPS):
        found = solve(replace(convex, c=model.c - shifts * centre))
        if (x := found.x) is None or (duals := found.duals) is None:
            return found
        if relies_on_curvature(model, shifts, x):
            return None
        if checker.check(Candidate(Kind.POLISHED, x, duals)) >= Reply.ACCEPTED:
            is_global = is_nearly_global(model, shifts, x, duals, solve)
            return checker.conclude(Stop(Status.OPTIMAL)) if is_global else None
        # The next centre is the best point up to one more such step ahead, which halves the steps.
        step, last = x - last, x
        slope, curve = model.sign * np.array([model.c + model.Q @ x, model.Q @ step]) @ step
        centre = x + step * (np.clip(-slope / curve, 0, 1) if curve > 0 else float(slope < 0))
    return None


def _solve(options: Options, monitor: Monitor, model: ContinuousModel) -> Solution:
    monitor.tell(Restarted("on a convex model near this one"))
    found = driver.solve(model.continuous(), options, monitor)
    if not (found.status.is_verdict or found.status in FAILURES):
        raise LimitReached(found.status)
    return found
