"""A solver for linopy and PyPSA. Importing this module registers it: `solver_name="pathfollow"`."""

from __future__ import annotations

import warnings
from pathlib import Path
from typing import Any

from ..answers.basis_file import encode_basis
from ..answers.start_file import read_start
from ..api import explain, write_solution
from ..model import Model
from ..runtime.atomic_file import write_file
from ..solution import Solution, Status
from .linopy_model import translate
from .linopy_patch import constants, register, solvers
from .settings import options_from, warn_of_absolute_gap
from .solving import has_solution, log_streams, solve

__all__ = ["Pathfollow"]

_CONDITIONS = {
    Status.NODE_LIMIT: "terminated_by_limit",
    Status.MEMORY_LIMIT: "resource_interrupt",
    Status.INTERRUPTED: "user_interrupt",
    Status.STALLED: "internal_solver_error",
    Status.DIVERGED: "internal_solver_error",
}


class Pathfollow(solvers.Solver):
    """Options are `log_to_console` and the fields of `Options`. No file is written for the model.

    `solver_model` is the `Model` that was solved, and `found` its `Solution`.
    """

    display_name = "pathfollow"
    features = frozenset(
        solvers.SolverFeature[name]
        for name in (
            "QUADRATIC_OBJECTIVE",
            "INTEGER_VARIABLES",
            "SEMI_CONTINUOUS_VARIABLES",
            "SOS_CONSTRAINTS",
            "INDICATOR_CONSTRAINTS",
            "MIP_DUAL_BOUND_REPORT",
            "DIRECT_API",
            "SOLUTION_FILE_NOT_NEEDED",
            "IIS_COMPUTATION",
        )
    )
    solver_model: Any
    found: Solution | None = None
    _start: Solution | None = None

    @classmethod
    def is_available(cls) -> bool:
        return True

    def _build_file(self, **keywords: Any) -> None:
        self.io_api = "direct"
        self._build_direct()

    def _build_direct(self, **keywords: Any) -> None:
        self.solver_model, self.sense = translate(self.model), self.model.objective.sense
        self._cache_model_labels(self.model)

    def _run_direct(
        self,
        solution_fn: Path | None = None,
        log_fn: Path | None = None,
        warmstart_fn: Path | None = None,
        basis_fn: Path | None = None,
        **keywords: Any,
    ) -> Any:
        """A solver that is used again restarts from its own last basis or solution."""
        model, options = self.solver_model, options_from(self.options, ["log_to_console"])
        warn_of_absolute_gap(model, self.options)
        start = _saved_start(Path(warmstart_fn), model) if warmstart_fn else self._start
        with log_streams(self.options.get("log_to_console", True), log_fn) as log:
            found = self.found = solve(model, options, log, start)
        if found.basis or (has_solution(found) and not model.is_continuous):
            self._start = found
        if found.basis and basis_fn:
            write_file(basis_fn, encode_basis(model, found.basis))
        if solution_fn and has_solution(found):
            write_solution(model, found, solution_fn)
        report = constants.SolverReport(
            runtime=found.seconds,
            mip_gap=found.gap,
            dual_bound=None if found.bound is None else found.bound / self.model.objective.scaling,
            barrier_iterations=found.iterations,
            simplex_iterations=found.pivots,
        )
        return self._make_result(_status(found), self._by_label(found), model, report)

    def _by_label(self, found: Solution) -> Any:
        """linopy has no place for the duals of indicator rows."""
        solution = constants.Solution()
        if has_solution(found):
            solution.objective = found.objective
            solution.primal = solvers._solution_from_labels(found.x, self._vlabels, self._n_vars)
            if found.duals is not None:
                duals = found.duals[: len(self._clabels)]
                solution.dual = solvers._solution_from_labels(duals, self._clabels, self._n_cons)
        return solution

    def conflict(self) -> list[int]:
        """The labels of an irreducible set of constraints that, with the bounds, admit no point."""
        options = options_from(self.options, ["log_to_console"])
        limits: dict[str, Any] = {"time_limit": options.time_limit, "threads": options.threads}
        with log_streams(self.options.get("log_to_console", True)) as log:
            found = explain(self.solver_model, **limits, log=log)
        if found.message:
            warnings.warn(f"the set is not known to be irreducible: {found.message}", stacklevel=3)
        return sorted({int(member.name[1:]) for member in found.members if member.kind == "row"})


def _status(found: Solution) -> Any:
    """linopy loads the values just when the status is ok, so it must be ok just with a solution."""
    condition = _CONDITIONS.get(found.status, found.status.value)
    status = constants.Status.from_termination_condition(condition)
    status.legacy_status = found.message or found.status.value
    if has_solution(found):
        status.status = constants.SolverStatus.ok
    elif status.is_ok:
        status.status = constants.SolverStatus.warning
    return status


def _saved_start(path: Path, model: Model) -> Solution | None:
    """A loop may name one file as `basis_fn` and `warmstart_fn`, so at first it holds nothing."""
    if not (path.exists() and path.stat().st_size):
        return None
    saved = read_start(path, model)
    for text in saved.warnings:
        warnings.warn(text, stacklevel=2)
    return saved.start


register(Pathfollow)
