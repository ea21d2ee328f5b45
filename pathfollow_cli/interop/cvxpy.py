"""A solver for CVXPY: `problem.solve(solver=Pathfollow(), **options)`."""

from __future__ import annotations

from typing import Any

import numpy as np
from cvxpy import settings
from cvxpy.reductions.solution import Solution as CvxpySolution
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver

from ..model import Model
from ..options import Options
from ..solution import Solution, Status
from .solving import solve

__all__ = ["Pathfollow"]

_STATUSES = {
    Status.OPTIMAL: settings.OPTIMAL,
    Status.INFEASIBLE: settings.INFEASIBLE,
    Status.UNBOUNDED: settings.UNBOUNDED,
    Status.ITERATION_LIMIT: settings.USER_LIMIT,
    Status.TIME_LIMIT: settings.USER_LIMIT,
}


class Pathfollow(ConicSolver):
    """Declares only linear cones, so CVXPY itself refuses integer and nonlinear problems."""

    BOUNDED_VARIABLES = True

    def name(self) -> str:
        return "PATHFOLLOW"

    def import_solver(self) -> None:
        """This module has imported all that it needs."""

    def cite(self, data: Any) -> str:
        return "@misc{pathfollow, title = {pathfollow: a path-following LP solver}}"

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: dict[str, Any],
        solver_cache: Any = None,
    ) -> tuple[Solution, int]:
        """CVXPY states A x = b in the first rows and A x <= b in the rest."""
        b, equations = data[settings.B], data[self.DIMS].zero
        lower, upper = data[settings.LOWER_BOUNDS], data[settings.UPPER_BOUNDS]
        model = Model(
            data[settings.C],
            data[settings.A],
            np.where(np.arange(len(b)) < equations, b, -np.inf),
            b,
            -np.inf if lower is None else lower,
            np.inf if upper is None else upper,
        )
        # CVXPY passes on this option of its own.
        options = {name: value for name, value in solver_opts.items() if name != "use_quad_obj"}
        return solve(model, Options(**options)), equations

    def invert(self, solution: tuple[Solution, int], inverse_data: Any) -> CvxpySolution:
        found, equations = solution
        status = _STATUSES.get(found.status, settings.SOLVER_ERROR)
        answer: dict[str, Any] = {"status": status, "value": found.objective, "primal": found.x}
        if found.duals is not None:
            # CVXPY's multipliers are those of the Lagrangian c'x + y'(A x - b).
            answer["eq_dual"], answer["ineq_dual"] = np.split(-found.duals, [equations])
        elif status == settings.USER_LIMIT:
            answer["status"] = settings.SOLVER_ERROR  # That status promises a point.
        result: CvxpySolution = super().invert(answer, inverse_data)
        result.attr[settings.NUM_ITERS] = found.iterations
        result.attr[settings.SOLVE_TIME] = found.seconds
        result.attr[settings.EXTRA_STATS] = found
        return result
