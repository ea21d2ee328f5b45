"""A solver for CVXPY: `problem.solve(solver=Pathfollow(), **options)`."""

from __future__ import annotations

from typing import Any

import numpy as np
from cvxpy import SolverError, settings
from cvxpy.reductions.solution import Solution as CvxpySolution
from cvxpy.reductions.solution import failure_solution
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver
from cvxpy.reductions.solvers.utilities import extract_dual_value, get_dual_values, stack_vals

from ..errors import InputError
from ..model import Model
from ..solution import Farkas, Solution, Status
from .settings import options_from, warn_of_absolute_gap
from .solving import has_solution, log_streams, new_solver, solve_again, start_from

__all__ = ["Pathfollow"]

_STATUSES = {
    Status.OPTIMAL: settings.OPTIMAL,
    Status.INFEASIBLE: settings.INFEASIBLE,
    Status.UNBOUNDED: settings.UNBOUNDED,
    Status.ITERATION_LIMIT: settings.USER_LIMIT,
    Status.TIME_LIMIT: settings.USER_LIMIT,
    Status.NODE_LIMIT: settings.USER_LIMIT,
}


class Pathfollow(ConicSolver):
    """Declares linear cones and a quadratic objective, so CVXPY itself refuses most other problems.

    It overlooks some cones, such as that of a complex modulus, so `_model` checks again.
    """

    BOUNDED_VARIABLES = MIP_CAPABLE = True
    MI_SUPPORTED_CONSTRAINTS = ConicSolver.SUPPORTED_CONSTRAINTS

    def name(self) -> str:
        return "PATHFOLLOW"

    def supports_quad_obj(self) -> bool:
        return True

    def import_solver(self) -> None:
        """This module has imported all that it needs."""

    def cite(self, data: Any) -> str:
        return "@misc{pathfollow, title = {pathfollow: a path-following LP, QP and MILP solver}}"

    def __eq__(self, other: object) -> bool:
        """CVXPY forgets the last solve when the solver changes, and a new object is no change."""
        return type(other) is type(self)

    def __hash__(self) -> int:
        return hash(type(self))

    def apply(self, problem: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """The model takes the objective's constant, since the relative gap depends on it."""
        data, inverse_data = super().apply(problem)
        data[settings.OFFSET] = inverse_data[settings.OFFSET]
        return data, inverse_data

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: dict[str, Any],
        solver_cache: Any = None,
    ) -> tuple[Solution, int]:
        """A warm search starts from the last solution or, with none, from the variables' values."""
        model, options = _model(data), options_from(solver_opts, of_host=["use_quad_obj"])
        warn_of_absolute_gap(model, solver_opts)
        cache = {} if solver_cache is None else solver_cache
        kept, is_solved = (warm_start and cache.get(self.name())) or (new_solver(), False)
        kept.set_model(model)
        start = None
        if warm_start and not (is_solved or model.is_continuous):
            start = start_from(model, stack_vals(data[settings.PARAM_PROB].variables, np.nan))
        with log_streams(verbose) as log:
            try:
                found = solve_again(kept, options, log, start)
            except InputError as error:
                raise SolverError(error.cause) from None
        cache[self.name()] = kept, is_solved or has_solution(found)
        return found, data[self.DIMS].zero

    def invert(self, solution: tuple[Solution, int], inverse_data: Any) -> CvxpySolution:
        """As with CVXPY's other solvers, the solution of an integer problem has no duals."""
        found, equations = solution
        status, is_search = (
            _STATUSES.get(found.status, settings.SOLVER_ERROR),
            found.nodes is not None,
        )
        if has_solution(found) and status == settings.SOLVER_ERROR:
            status = settings.USER_LIMIT  # It is the only way to hand the solution over.
        if status == settings.USER_LIMIT and found.x is None:
            status = settings.SOLVER_ERROR  # That status promises a point.
        y = None if is_search else found.duals
        y = found.certificate.rows if isinstance(found.certificate, Farkas) else y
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
        values = {inverse_data[self.VAR_ID]: found.x}
        return CvxpySolution(status, found.objective, values, duals, attributes)


def _model(data: dict[str, Any]) -> Model:
    """CVXPY states A x = b in the first rows and A x <= b in the rest."""
    b, sizes, P = data[settings.B], data[ConicSolver.DIMS], data.get(settings.P)
    if sizes.zero + sizes.nonneg != len(b):
        raise SolverError("pathfollow takes only linear constraints, and this problem has cones")
    lower, upper = data[settings.LOWER_BOUNDS], data[settings.UPPER_BOUNDS]
    x = data[settings.PARAM_PROB].x
    is_binary, is_integer = np.zeros((2, x.size), bool)
    is_binary[[index[0] for index in x.boolean_idx]] = True
    is_integer[[index[0] for index in x.integer_idx]] = True
    return Model(
        data[settings.C],
        data[settings.A],
        np.where(np.arange(len(b)) < sizes.zero, b, -np.inf),
        b,
        np.maximum(-np.inf if lower is None else lower, np.where(is_binary, 0, -np.inf)),
        np.minimum(np.inf if upper is None else upper, np.where(is_binary, 1, np.inf)),
        Q=None if P is None else (P + P.T) / 2,
        integer=is_binary | is_integer,
        constant=data[settings.OFFSET],
    )
