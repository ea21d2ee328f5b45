"""A solver for Pyomo. Importing this module registers it: `SolverFactory("pathfollow")`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import pyomo.environ as pyo
from pyomo.common.collections import ComponentMap
from pyomo.contrib.solver.common.base import Availability, SolverBase
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import Results, SolutionStatus, TerminationCondition
from pyomo.contrib.solver.common.solution_loader import SolutionLoader
from pyomo.contrib.solver.common.util import (
    IncompatibleModelError,
    NoOptimalSolutionError,
    NoSolutionError,
    get_objective,
)
from pyomo.core.base.component import ActiveComponent
from pyomo.repn import generate_standard_repn

from .. import __version__
from ..arrays import Vector
from ..options import Options
from ..solution import Solution, Status
from .rows import Bounds, Row, assemble
from .solving import solve

__all__ = ["Pathfollow"]

_CONDITIONS = {
    Status.OPTIMAL: TerminationCondition.convergenceCriteriaSatisfied,
    Status.INFEASIBLE: TerminationCondition.provenInfeasible,
    Status.UNBOUNDED: TerminationCondition.unbounded,
    Status.ITERATION_LIMIT: TerminationCondition.iterationLimit,
    Status.TIME_LIMIT: TerminationCondition.maxTimeLimit,
    Status.STALLED: TerminationCondition.minStepLength,
}
# Any other active component, such as a disjunction or an SOS, says something that an LP cannot.
_LINEAR_COMPONENTS = (pyo.Block, pyo.Constraint, pyo.Objective, pyo.Suffix)


class Pathfollow(SolverBase):
    """`solver_options` are the fields of `Options`. Only an optimum is loaded into the model."""

    def available(self) -> Any:
        return Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        return tuple(int(part) for part in __version__.split(".")[:3])

    def solve(self, model: Any, **settings: Any) -> Any:
        config = self.config(value=settings, preserve_implicit=True)
        limits = {"time_limit": config.time_limit, "threads": config.threads}
        options = Options(**(limits | config.solver_options.value()))
        linear = _LinearModel(model)
        solution = solve(linear.model, options)

        results = Results()
        results.solver_name, results.solver_version = "pathfollow", self.version()
        results.solver_config = config
        results.termination_condition = _CONDITIONS.get(solution.status, TerminationCondition.error)
        results.solution_loader = _Loader(model, linear, solution)
        results.timing_info.wall_time = solution.seconds
        results.extra_info.iterations = solution.iterations
        if solution.status is Status.OPTIMAL:
            results.solution_status = SolutionStatus.optimal
            results.incumbent_objective = results.objective_bound = solution.objective
            if config.load_solutions:
                results.solution_loader.load_solution()
        elif config.raise_exception_on_nonoptimal_result:
            raise NoOptimalSolutionError
        return results


class _LinearModel:
    """The active part of a Pyomo model. Fixed variables are constants."""

    def __init__(self, block: Any) -> None:
        _refuse_other_components(block)
        self.positions = ComponentMap()
        self.constraints = list(block.component_data_objects(pyo.Constraint, active=True))
        rows = [self._row(each, each.body, (each.lb, each.ub)) for each in self.constraints]
        goal = get_objective(block)
        objective = Row((), 0.0) if goal is None else self._row(goal, goal.expr, (None, None))
        for variable in self.positions:
            if not variable.is_continuous():
                raise IncompatibleModelError(
                    f"pathfollow solves no integer programs, and {variable.name} is not continuous"
                )
        columns = [variable.bounds for variable in self.positions]
        maximize = goal is not None and goal.sense == pyo.maximize
        self.model = assemble(objective, rows, columns, maximize=maximize)

    def _row(self, owner: Any, expression: Any, bounds: Bounds) -> Row:
        form = generate_standard_repn(expression, quadratic=False)
        if not form.is_linear():
            raise IncompatibleModelError(
                f"pathfollow solves only linear programs, and {owner.name} is nonlinear"
            )
        positions = [self.positions.setdefault(v, len(self.positions)) for v in form.linear_vars]
        return Row(zip(positions, form.linear_coefs, strict=True), form.constant, bounds)


def _refuse_other_components(block: Any) -> None:
    for kind in block.collect_ctypes(active=True):
        if issubclass(kind, ActiveComponent) and kind not in _LINEAR_COMPONENTS:
            for component in block.component_data_objects(kind, active=True):
                raise IncompatibleModelError(
                    f"pathfollow solves only linear programs, and {component.name} is of type "
                    f"{kind.__name__}"
                )


class _Loader(SolutionLoader):
    def __init__(self, block: Any, linear: _LinearModel, solution: Solution) -> None:
        self._pyomo_model, self._linear, self._solution = block, linear, solution

    def get_number_of_solutions(self) -> int:
        return int(self._solution.status is Status.OPTIMAL)

    def get_vars(self, vars_to_load: Sequence[Any] | None = None) -> Any:
        return self._pick(self._linear.positions, self._solution.x, vars_to_load)

    def get_reduced_costs(self, vars_to_load: Sequence[Any] | None = None) -> Any:
        return self._pick(self._linear.positions, self._solution.reduced_costs, vars_to_load)

    def get_duals(self, cons_to_load: Sequence[Any] | None = None) -> Any:
        return dict(self._pick(self._linear.constraints, self._solution.duals, cons_to_load))

    def load_import_suffixes(self) -> None:
        """Pyomo's classic interface calls this whatever the outcome."""
        if self.get_number_of_solutions():
            super().load_import_suffixes()
        else:
            self._collect_and_clear_import_suffixes()

    def _pick(self, components: Any, values: Vector | None, wanted: Sequence[Any] | None) -> Any:
        if values is None or not self.get_number_of_solutions():
            raise NoSolutionError
        found = ComponentMap(zip(components, values.tolist(), strict=True))
        if wanted is None:
            return found
        return ComponentMap((each, found[each]) for each in wanted if each in found)


SolverFactory.register("pathfollow", doc="A path-following solver for linear programs")(Pathfollow)
