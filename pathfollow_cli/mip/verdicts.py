"""The answer for each end of a search, with what a linear program can prove about it."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..arrays import Vector
from ..candidates import Candidate, Kind, Reply, Stop, far_along
from ..linalg.sparse._products import product
from ..model import Model
from ..options import DEFAULT_TOLERANCE, Options
from ..proof.checker import Checker
from ..proof.discrete import discrete_faults, fixed_model
from ..runtime.checkpoints import LimitReached
from ..solution import Solution, Status, amended
from .incumbent import FEASIBILITY, Incumbent

NO_DUALS = "there are no duals, as the solution meets the rows only within the tolerance"
NOT_EXACT = "there is no exact part, as the solution meets the rows only within the tolerance"
NO_RAY = "the relaxation seems to be unbounded, but its ray failed the check"


def best_so_far(incumbent: Incumbent, status: Status, message: str = "") -> Solution:
    if (x := incumbent.x) is None:
        return Solution(status, message=message)
    model = incumbent.model
    objective = model.sign * incumbent.objective + 0.0
    return Solution(status, objective, x, product(model.A, x) + 0.0, message=message)


def optimal(incumbent: Incumbent, options: Options) -> Solution:
    """With the duals of the fixed program. Its optimum may use fewer members of a set, and so be
    that of a smaller fixed program, which is then solved in its turn.
    """
    model, x = incumbent.model, incumbent.x
    assert x is not None
    parts = {
        name: getattr(options, name)
        for name in ("crossover", "ranging", "only", "exact", "threads")
    }
    strictly = Options(**parts)
    leniently = replace(strictly, tol=FEASIBILITY, exact=False)
    fixed, warnings = fixed_model(model, x), tuple[str, ...]()
    while True:
        solution = incumbent.solve_aside(fixed, strictly)
        if solution.status is not Status.OPTIMAL:
            solution, warnings = (
                incumbent.solve_aside(fixed, leniently),
                (NOT_EXACT,) * options.exact,
            )
        if solution.status is not Status.OPTIMAL or solution.x is None:
            return amended(best_so_far(incumbent, Status.OPTIMAL), warnings=(NO_DUALS,))
        earlier, fixed = fixed, fixed_model(model, solution.x)
        if np.array_equal([earlier.lower, earlier.upper], [fixed.lower, fixed.upper]):
            return amended(solution, warnings=solution.warnings + warnings)


def infeasible(incumbent: Incumbent) -> Solution:
    """With a certificate if the relaxation has one."""
    relaxed = incumbent.model.relaxed()
    with suppress(LimitReached):
        solution = incumbent.solve_aside(replace(relaxed, c=np.zeros_like(relaxed.c)), Options())
        if solution.status is Status.INFEASIBLE:
            return solution
    return Solution(Status.INFEASIBLE)


def unbounded(model: Model, x: Vector, ray: Vector) -> Solution:
    """x has passed the check of a solution."""
    checker = Checker(fixed_model(model, x, ray).continuous(), DEFAULT_TOLERANCE)
    candidate = Candidate(Kind.RAY, far_along(ray), np.zeros(model.A.shape[0]), is_settled=True)
    if checker.check(candidate) is not Reply.ACCEPTED or next(discrete_faults(model, x, ray), None):
        return Solution(Status.STALLED, message=NO_RAY)
    point = Solution(Status.OPTIMAL, None, x, product(model.A, x) + 0.0)
    return checker.conclude(Stop(Status.UNBOUNDED), point)
