"""A solver for linopy and PyPSA. Importing this module registers it: `solver_name="pathfollow"`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from ..answers.basis_file import encode_basis
from ..answers.start_file import read_start
from ..api import explain
from ..model import Model
from ..runtime.atomic_file import write_file
from ..solution import Solution, Status
from .linopy_patch import constants, register, solvers
from .solving import log_streams, options_from, solve

__all__ = ["Pathfollow"]

_CONDITIONS = {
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
    # linopy refuses what is not listed: SOS and indicator constraints, semi-continuous variables.
    features = frozenset(
        solvers.SolverFeature[name]
        for name in (
            "QUADRATIC_OBJECTIVE",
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
        """Rows and columns are named by their labels, as in the files that linopy writes."""
        host = self.model
        if others := set(host.variables).difference(host.variables.continuous):
            raise ValueError(
                f"pathfollow solves no integer programs, and {min(others)} is not continuous"
            )
        matrices, self.sense = host.matrices, host.objective.sense
        self.solver_model = Model(
            matrices.c,
            matrices.A,
            np.where(matrices.sense == "<", -np.inf, matrices.b),
            np.where(matrices.sense == ">", np.inf, matrices.b),
            matrices.lb,
            matrices.ub,
            Q=matrices.Q,
            maximize=self.sense == "max",
            column_names=[f"x{label}" for label in matrices.vlabels.tolist()],
            row_names=[f"c{label}" for label in matrices.clabels.tolist()],
        )
        self._cache_model_labels(host)

    def _run_direct(
        self,
        log_fn: Path | None = None,
        warmstart_fn: Path | None = None,
        basis_fn: Path | None = None,
        **keywords: Any,
    ) -> Any:
        """A solver that is used again restarts from its own last basis."""
        model, options = self.solver_model, options_from(self.options, ["log_to_console"])
        start = _saved_start(Path(warmstart_fn), model) if warmstart_fn else self._start
        with log_streams(self.options.get("log_to_console", True), log_fn) as log:
            found = self.found = solve(model, options, log, start)
        if found.basis:
            self._start = found
            if basis_fn:
                write_file(basis_fn, encode_basis(model, found.basis))

        status = constants.Status.from_termination_condition(
            _CONDITIONS.get(found.status, found.status.value)
        )
        status.legacy_status, solution = found.message or found.status.value, constants.Solution()
        if found.status is Status.OPTIMAL:
            solution = constants.Solution(
                solvers._solution_from_labels(found.x, self._vlabels, self._n_vars),
                solvers._solution_from_labels(found.duals, self._clabels, self._n_cons),
                found.objective,
            )
        elif status.is_ok:  # A limit. Its point need not be feasible, so it must not be loaded.
            status.status = constants.SolverStatus.warning
        report = constants.SolverReport(
            found.seconds, barrier_iterations=found.iterations, simplex_iterations=found.pivots
        )
        return self._make_result(status, solution, solver_model=model, report=report)

    def conflict(self) -> list[int]:
        """The labels of an irreducible set of constraints that, with the bounds, admit no point."""
        limits = {name: self.options.get(name) for name in ("time_limit", "threads")}
        members = explain(self.solver_model, **limits).members
        return sorted({int(member.name[1:]) for member in members if member.kind == "row"})


def _saved_start(path: Path, model: Model) -> Solution | None:
    """A loop may name one file as `basis_fn` and `warmstart_fn`, so at first it holds nothing."""
    return read_start(path, model)[0] if path.exists() and path.stat().st_size else None


register(Pathfollow)
