"""A solver for CVXPY: `problem.solve(solver=Pathfollow(), **options)`."""

from __future__ import annotations

from typing import Any

import numpy as np
from cvxpy import SolverError, settings
from cvxpy.reductions.solution import Solution as CvxpySolution
from cvxpy.reductions.solution import failure_solution
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver
from cvxpy.reductions.solvers.utilities import extract_dual_value, get_dual_values

from ..model import Model
from ..solution import Farkas, Solution, Status
from .solving import log_streams, new_solver, options_from, solve_again

__all__ = ["Pathfollow"]

_STATUSES = {
    Status.OPTIMAL: settings.OPTIMAL,
    Status.INFEASIBLE: settings.INFEASIBLE,
    Status.UNBOUNDED: settings.UNBOUNDED,
    Status.ITERATION_LIMIT: settings.USER_LIMIT,
    Status.TIME_LIMIT: settings.USER_LIMIT,
}


class Pathfollow(ConicSolver):
    """Declares linear cones and a quadratic objective, so CVXPY itself refuses most other problems.

    It overlooks some cones, such as that of a complex modulus, so `solve_via_data` checks again.
    """

    BOUNDED_VARIABLES = True

    def name(self) -> str:
        return "PATHFOLLOW"

    def supports_quad_obj(self) -> bool:
        return True

    def import_solver(self) -> None:
        """This module has imported all that it needs."""

    def cite(self, data: Any) -> str:
        return "@misc{pathfollow, title = {pathfollow: a path-following LP and QP solver}}"

    def __eq__(self, other: object) -> bool:
        """CVXPY forgets the last solve when the solver changes, and a new object is no change."""
        return type(other) is type(self)

    def __hash__(self) -> int:
        return hash(type(self))

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: dict[str, Any],
        solver_cache: Any = None,
    ) -> tuple[Solution, int]:
        """CVXPY states A x = b in the first rows and A x <= b in the rest."""
        b, equations, P = data[settings.B], data[self.DIMS].zero, data.get(settings.P)
        if equations + data[self.DIMS].nonneg != len(b):
            raise SolverError(
                "pathfollow takes only linear constraints, and this problem has cones"
            )
        if data[settings.PARAM_PROB].is_mixed_integer():
            raise SolverError("pathfollow solves no mixed-integer programs")
        lower, upper = data[settings.LOWER_BOUNDS], data[settings.UPPER_BOUNDS]
        model = Model(
            data[settings.C],
            data[settings.A],
            np.where(np.arange(len(b)) < equations, b, -np.inf),
            b,
            -np.inf if lower is None else lower,
            np.inf if upper is None else upper,
            Q=None if P is None else (P + P.T) / 2,
        )
        options = options_from(solver_opts, of_host=["use_quad_obj"])
        cache = {} if solver_cache is None else solver_cache
        if not (warm_start and self.name() in cache):
            cache[self.name()] = new_solver()
        cache[self.name()].set_model(model)
        with log_streams(verbose) as log:
            return solve_again(cache[self.name()], options, log), equations

    def invert(self, solution: tuple[Solution, int], inverse_data: Any) -> CvxpySolution:
        found, equations = solution
        status = _STATUSES.get(found.status, settings.SOLVER_ERROR)
        if status == settings.USER_LIMIT and found.duals is None:
            status = settings.SOLVER_ERROR  # That status promises a point.
        y = found.certificate.rows if isinstance(found.certificate, Farkas) else found.duals
        duals: dict[int, Any] = {}
        if y is not None:
            # CVXPY's multipliers are those of the Lagrangian c'x + y'(A x - b).
            kinds = self.EQ_CONSTR, self.NEQ_CONSTR
            for part, kind in zip(np.split(0 - y, [equations]), kinds, strict=True):
                duals |= get_dual_values(part, extract_dual_value, inverse_data[kind])
        attributes = {
            settings.NUM_ITERS: found.iterations,
            settings.SOLVE_TIME: found.seconds,
            settings.EXTRA_STATS: found,
        }
        if status not in settings.SOLUTION_PRESENT:
            return failure_solution(status, attributes, duals)
        value = found.objective + inverse_data[settings.OFFSET]
        return CvxpySolution(status, value, {inverse_data[self.VAR_ID]: found.x}, duals, attributes)
