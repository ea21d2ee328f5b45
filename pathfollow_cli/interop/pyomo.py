"""A solver for Pyomo. Importing this module registers it: `SolverFactory("pathfollow")`."""

from __future__ import annotations

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime
from time import perf_counter
from typing import Any

import pyomo.environ as pyo
from pyomo.common.collections import ComponentMap
from pyomo.common.timing import HierarchicalTimer
from pyomo.contrib.solver.common.base import Availability, SolverBase
from pyomo.contrib.solver.common.config import SolverConfig
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import Results, SolutionStatus, TerminationCondition
from pyomo.contrib.solver.common.solution_loader import SolutionLoader
from pyomo.contrib.solver.common.util import (
    IncompatibleModelError,
    NoDualsError,
    NoOptimalSolutionError,
    NoReducedCostsError,
    NoSolutionError,
    get_objective,
)
from pyomo.core.base.component import ActiveComponent
from pyomo.core.staleflag import StaleFlagManager
from pyomo.repn import generate_standard_repn

from .. import __version__
from ..arrays import Vector
from ..errors import InputError
from ..options import Options
from ..solution import Solution, Status
from .rows import Bounds, Products, Row, assemble
from .solving import Restarts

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
    """`solver_options` are the fields of `Options`. Only an optimum is loaded into the model.

    A linear program that this solver has solved before restarts from its basis, changed or not.
    """

    CONFIG = SolverConfig()

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self._restarts = Restarts()
        self._last: _Translation | None = None
        """Keeps alive the components whose identities name the start's rows and columns."""

    def available(self) -> Any:
        return Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        return tuple(int(part) for part in __version__.split(".")[:3])

    def solve(self, model: Any, **settings: Any) -> Any:
        results, started = Results(), perf_counter()
        results.timing_info.start_timestamp = datetime.now(UTC)
        config = self.config(value=settings, preserve_implicit=True)
        timer = results.timing_info.timer = config.timer or HierarchicalTimer()
        limits = {"time_limit": config.time_limit, "threads": config.threads or None}
        options, log = Options(**(limits | config.solver_options.value())), io.StringIO()
        StaleFlagManager.mark_all_as_stale()
        with _timed(timer, "translate"):
            translation = _Translation(model)
        with _timed(timer, "solve"):
            try:
                solution = self._restarts.solve(translation.model, options, [log, *config.tee])
            except InputError as error:
                raise IncompatibleModelError(translation.named(error.cause)) from None
        if solution.basis:
            self._last = translation

        results.solver_name, results.solver_version = "pathfollow", self.version()
        results.solver_config, results.solver_log = config, log.getvalue()
        results.termination_condition = _CONDITIONS.get(solution.status, TerminationCondition.error)
        results.solution_loader = _Loader(model, translation, solution)
        results.extra_info.iterations = solution.iterations
        results.extra_info.pivots = solution.pivots
        if solution.status is Status.OPTIMAL:
            results.solution_status = SolutionStatus.optimal
            if translation.has_objective:
                results.incumbent_objective = results.objective_bound = solution.objective
            if config.load_solutions:
                with _timed(timer, "load"):
                    results.solution_loader.load_solution()
        elif config.raise_exception_on_nonoptimal_result:
            raise NoOptimalSolutionError
        results.timing_info.wall_time = perf_counter() - started
        return results


@contextmanager
def _timed(timer: Any, name: str) -> Iterator[None]:
    timer.start(name)
    try:
        yield
    finally:
        timer.stop(name)


class _Translation:
    """The active part of a Pyomo model. Fixed variables are constants."""

    def __init__(self, block: Any) -> None:
        _refuse_other_components(block)
        self.positions = ComponentMap()
        self.constraints = list(block.component_data_objects(pyo.Constraint, active=True))
        rows = [self._row(each) for each in self.constraints]
        goal = get_objective(block)
        self.has_objective = goal is not None
        objective, products = self._objective(goal) if self.has_objective else (Row((), 0.0), [])
        for variable in self.positions:
            if not variable.is_continuous():
                raise IncompatibleModelError(
                    f"pathfollow solves no integer programs, and {variable.name} is not continuous"
                )
        self.model = assemble(
            objective,
            rows,
            [variable.bounds for variable in self.positions],
            products,
            maximize=self.has_objective and goal.sense == pyo.maximize,
            name=block.name,
            column_names=[str(id(variable)) for variable in self.positions],
            row_names=[str(id(constraint)) for constraint in self.constraints],
        )

    def named(self, message: str) -> str:
        """With Pyomo's name for a column that it quotes."""
        quoted = (each for each in self.positions if f"'{id(each)}'" in message)
        return next((message.replace(str(id(each)), each.name) for each in quoted), message)

    def _row(self, constraint: Any) -> Row:
        form = generate_standard_repn(constraint.body, quadratic=False)
        if not form.is_linear():
            raise IncompatibleModelError(
                f"pathfollow takes only linear constraints, and {constraint.name} is nonlinear"
            )
        return self._linear_part(form, (constraint.lb, constraint.ub))

    def _objective(self, goal: Any) -> tuple[Row, Products]:
        form = generate_standard_repn(goal.expr, quadratic=True)
        if form.nonlinear_expr is not None:
            raise IncompatibleModelError(
                f"pathfollow takes a linear or quadratic objective, and {goal.name} is nonlinear"
            )
        terms = zip(form.quadratic_vars, form.quadratic_coefs, strict=True)
        products = [(self._position(u), self._position(v), value) for (u, v), value in terms]
        return self._linear_part(form, (None, None)), products

    def _linear_part(self, form: Any, bounds: Bounds) -> Row:
        positions = [self._position(variable) for variable in form.linear_vars]
        return Row(zip(positions, form.linear_coefs, strict=True), form.constant, bounds)

    def _position(self, variable: Any) -> int:
        return int(self.positions.setdefault(variable, len(self.positions)))


def _refuse_other_components(block: Any) -> None:
    for kind in block.collect_ctypes(active=True):
        if issubclass(kind, ActiveComponent) and kind not in _LINEAR_COMPONENTS:
            for component in block.component_data_objects(kind, active=True):
                raise IncompatibleModelError(
                    f"pathfollow takes only linear constraints, and {component.name} is of type "
                    f"{kind.__name__}"
                )


# Whoever catches the lack of a solution catches these too.
class _NoDualsError(NoDualsError, NoSolutionError):
    pass


class _NoReducedCostsError(NoReducedCostsError, NoSolutionError):
    pass


class _Loader(SolutionLoader):
    def __init__(self, block: Any, translation: _Translation, solution: Solution) -> None:
        self._pyomo_model, self._solution = block, solution
        self._variables, self._constraints = translation.positions, translation.constraints

    def get_number_of_solutions(self) -> int:
        return int(self._solution.status is Status.OPTIMAL)

    def get_vars(self, vars_to_load: Sequence[Any] | None = None) -> Any:
        return self._pick(self._variables, self._solution.x, vars_to_load, NoSolutionError)

    def get_reduced_costs(self, vars_to_load: Sequence[Any] | None = None) -> Any:
        values = self._solution.reduced_costs
        return self._pick(self._variables, values, vars_to_load, _NoReducedCostsError)

    def get_duals(self, cons_to_load: Sequence[Any] | None = None) -> Any:
        return dict(
            self._pick(self._constraints, self._solution.duals, cons_to_load, _NoDualsError)
        )

    def load_import_suffixes(self) -> None:
        """Pyomo's classic interface calls this whatever the outcome."""
        if self.get_number_of_solutions():
            super().load_import_suffixes()
        else:
            self._collect_and_clear_import_suffixes()

    def _pick(
        self,
        components: Any,
        values: Vector | None,
        wanted: Sequence[Any] | None,
        missing: type[Exception],
    ) -> Any:
        if values is None or not self.get_number_of_solutions():
            raise missing
        found = ComponentMap(zip(components, values.tolist(), strict=True))
        if wanted is None:
            return found
        return ComponentMap((each, found[each]) for each in wanted if each in found)


SolverFactory.register("pathfollow", doc="A path-following solver for LPs and QPs")(Pathfollow)
