"""A solver for Pyomo. Importing this module registers it: `SolverFactory("pathfollow")`."""

from __future__ import annotations

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime
from time import perf_counter
from typing import Any

from pyomo.common.collections import ComponentMap
from pyomo.common.config import Bool, ConfigValue
from pyomo.common.timing import HierarchicalTimer
from pyomo.contrib.solver.common.base import Availability, LegacySolverWrapper, SolverBase
from pyomo.contrib.solver.common.config import BranchAndBoundConfig
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import Results, SolutionStatus, TerminationCondition
from pyomo.contrib.solver.common.solution_loader import SolutionLoader
from pyomo.contrib.solver.common.util import (
    IncompatibleModelError,
    NoDualsError,
    NoFeasibleSolutionError,
    NoOptimalSolutionError,
    NoReducedCostsError,
    NoSolutionError,
)
from pyomo.core.staleflag import StaleFlagManager

from .. import __version__
from ..arrays import Vector
from ..errors import InputError
from ..solution import Solution, Status
from .pyomo_model import Translation, import_suffixes
from .settings import options_from, warn_of_absolute_gap
from .solving import bound_of, has_solution, new_solver, solve_again, start_from

__all__ = ["Pathfollow"]

_CONDITIONS = {
    Status.OPTIMAL: TerminationCondition.convergenceCriteriaSatisfied,
    Status.INFEASIBLE: TerminationCondition.provenInfeasible,
    Status.UNBOUNDED: TerminationCondition.unbounded,
    Status.ITERATION_LIMIT: TerminationCondition.iterationLimit,
    Status.TIME_LIMIT: TerminationCondition.maxTimeLimit,
    Status.NODE_LIMIT: TerminationCondition.iterationLimit,
    Status.MEMORY_LIMIT: TerminationCondition.interrupted,
    Status.STALLED: TerminationCondition.minStepLength,
}


class _Config(BranchAndBoundConfig):
    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        about = "Start an integer search from the values that the discrete variables have."
        self.declare("warmstart_discrete_vars", ConfigValue(False, Bool, description=about))


class Pathfollow(SolverBase):
    """`solver_options` are the fields of `Options`. Only a feasible point is loaded into the model.

    A linear program that this solver has solved before restarts from its basis, changed or not.
    """

    CONFIG = _Config()

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self._kept = new_solver()
        self._last: Translation | None = None
        """Keeps alive the components whose identities name the kept rows and columns."""

    def available(self) -> Any:
        return Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        return tuple(int(part) for part in __version__.split(".")[:3])

    def solve(self, model: Any, **settings: Any) -> Any:
        results, started = Results(), perf_counter()
        results.timing_info.start_timestamp = datetime.now(UTC)
        config = self.config(value=settings, preserve_implicit=True)
        timer = results.timing_info.timer = config.timer or HierarchicalTimer()
        given, log = config.solver_options.value(), io.StringIO()
        usual = {"time_limit": config.time_limit, "threads": config.threads or None}
        options, start = options_from(given, defaults={**usual, "gap": config.rel_gap}), None
        StaleFlagManager.mark_all_as_stale()
        with _timed(timer, "translate"):
            translation = Translation(model)
        warn_of_absolute_gap(translation.model, {"abs_gap": config.abs_gap, **given}, "abs_gap")
        if config.warmstart_discrete_vars:
            start = start_from(translation.model, translation.discrete_values())
        self._kept.set_model(translation.model)
        self._last = translation
        with _timed(timer, "solve"):
            try:
                solution = solve_again(self._kept, options, [log, *config.tee], start)
            except InputError as error:
                remedy = error.remedy if translation.model.is_continuous else None
                message = "\n".join(filter(None, (error.cause, remedy)))
                raise IncompatibleModelError(translation.named(message)) from None

        results.solver_name, results.solver_version = "pathfollow", self.version()
        results.solver_config, results.solver_log = config, log.getvalue()
        results.termination_condition = _CONDITIONS.get(solution.status, TerminationCondition.error)
        results.solution_loader = _Loader(model, translation, solution)
        results.extra_info.iterations = solution.iterations
        results.extra_info.pivots = solution.pivots
        results.extra_info.nodes = solution.nodes
        if translation.has_objective:
            results.objective_bound = bound_of(solution)
            results.incumbent_objective = solution.objective if has_solution(solution) else None
        if solution.status is Status.OPTIMAL:
            results.solution_status = SolutionStatus.optimal
        elif config.raise_exception_on_nonoptimal_result:
            raise NoOptimalSolutionError
        elif has_solution(solution):
            results.solution_status = SolutionStatus.feasible
        if config.load_solutions:
            with _timed(timer, "load"):
                self._load(results.solution_loader)
        results.timing_info.wall_time = perf_counter() - started
        return results

    def _load(self, loader: _Loader) -> None:
        if not loader.get_number_of_solutions():
            raise NoFeasibleSolutionError
        loader.load_solution()


class _Classic(LegacySolverWrapper, Pathfollow):
    """The solver under `pyomo.environ.SolverFactory`.

    Like CBC there, it accepts `solver_io` and `warmstart`, and returns its results whatever the
    outcome. The model is passed in memory, so `solver_io` has no effect.
    """

    def __init__(self, solver_io: str | None = None, **settings: Any) -> None:
        super().__init__(**settings)

    def warm_start_capable(self) -> bool:
        return True

    def solve(self, model: Any, *arguments: Any, warmstart: bool = False, **settings: Any) -> Any:
        before = self.config.warmstart_discrete_vars
        self.config.warmstart_discrete_vars = before or bool(warmstart)
        try:
            return super().solve(model, *arguments, **settings)
        finally:
            self.config.warmstart_discrete_vars = before

    def _map_config(self, solver_io: str | None = None, **settings: Any) -> None:
        super()._map_config(**settings)

    def _load(self, loader: _Loader) -> None:
        if loader.get_number_of_solutions():
            loader.load_solution()
        else:
            loader._collect_and_clear_import_suffixes()

    def _solution_handler(self, load_solutions: bool, model: Any, results: Any, *more: Any) -> Any:
        """Pyomo looks at the model only for suffixes, and would fail to fill them without duals."""
        loader = results.solution_loader
        is_loaded = load_solutions and loader.get_number_of_solutions()
        owner = model if loader.has_duals else None
        return super()._solution_handler(is_loaded, owner, results, *more)


@contextmanager
def _timed(timer: Any, name: str) -> Iterator[None]:
    timer.start(name)
    try:
        yield
    finally:
        timer.stop(name)


class _Loader(SolutionLoader):
    def __init__(self, block: Any, translation: Translation, solution: Solution) -> None:
        self._pyomo_model, self._solution = block, solution
        self._variables, self._constraints = translation.variables, translation.constraints
        self.has_duals = has_solution(solution) and solution.duals is not None

    def get_number_of_solutions(self) -> int:
        return int(has_solution(self._solution))

    def load_import_suffixes(self) -> None:
        """The best solution of a search that was stopped has no duals, and is loaded without."""
        if self.get_number_of_solutions() and not self.has_duals:
            self._collect_and_clear_import_suffixes()
        else:
            super().load_import_suffixes()

    def get_vars(self, vars_to_load: Sequence[Any] | None = None) -> Any:
        return self._pick(self._variables, self._solution.x, vars_to_load, NoSolutionError)

    def get_reduced_costs(self, vars_to_load: Sequence[Any] | None = None) -> Any:
        values = self._solution.reduced_costs
        return self._pick(self._variables, values, vars_to_load, NoReducedCostsError)

    def get_duals(self, cons_to_load: Sequence[Any] | None = None) -> Any:
        return dict(self._pick(self._constraints, self._solution.duals, cons_to_load, NoDualsError))

    def _collect_and_clear_import_suffixes(self) -> dict[str, Any]:
        """Pyomo's own version fails on a `pyomo.kernel` model."""
        suffixes = import_suffixes(self._pyomo_model)
        for suffix in suffixes:
            suffix.clear()
        return {suffix.local_name: suffix for suffix in reversed(suffixes)}

    def _pick(
        self,
        components: Any,
        values: Vector | None,
        wanted: Sequence[Any] | None,
        missing: type[Exception],
    ) -> Any:
        if values is None or not self.get_number_of_solutions():
            raise missing
        found = ComponentMap(zip(components, values[: len(components)].tolist(), strict=True))
        if wanted is None:
            return found
        return ComponentMap((each, found[each]) for each in wanted if each in found)


SolverFactory.register("pathfollow", doc="A path-following solver for LPs, QPs and MILPs")(
    Pathfollow, _Classic
)
