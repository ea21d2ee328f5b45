"""A solver for PuLP 3.3 and 4: `problem.solve(Pathfollow(**options))`.

Importing this module also lets `pulp.getSolver("Pathfollow")` find it.
"""

from __future__ import annotations

import copy
import math
import warnings
from collections.abc import Sequence
from typing import Any
from weakref import WeakKeyDictionary

import pulp

from ..options import HIGHS_NAMES, Options
from ..solution import Solution, Status
from ..solver import Solver
from .pulp_model import translate
from .settings import options_from, warn_of_absolute_gap
from .solving import has_solution, log_streams, new_solver, solve_again, start_from

__all__ = ["Pathfollow"]

# PuLP 4 has an enumeration of statuses, and returns statistics where PuLP 3 returns a number.
_IS_PULP_4 = hasattr(pulp, "LpSolveStats")
_STATUS_NAMES = {
    Status.OPTIMAL: "Optimal",
    Status.INFEASIBLE: "Infeasible",
    Status.UNBOUNDED: "Unbounded",
    Status.ITERATION_LIMIT: "IterationLimit",
    Status.TIME_LIMIT: "TimeLimit",
    Status.NODE_LIMIT: "NodeLimit",
    Status.MEMORY_LIMIT: "MemoryLimit",
}
# The keywords of PuLP's other solvers: those that are options here, and the rest.
_SYNONYMS = {**HIGHS_NAMES, "timeLimit": "time_limit", "gapRel": "gap", "maxNodes": "node_limit"}
_PULP_KEYWORDS = ("warmStart", "logPath", "gapAbs", "keepFiles", "timeMode")
# A basis goes with its problem, as a new solver is often made for each solve.
_KEPT = WeakKeyDictionary[Any, Solver]()
_SOLVERS = WeakKeyDictionary[Any, object]()


class Pathfollow(pulp.LpSolver):
    """Keywords are PuLP's usual ones and the fields of `Options`.

    `mip=False` solves the relaxation, without integrality and without special ordered sets.

    A problem restarts from its last basis if `warmStart` is true. By default it does so if this
    object also made that solve, as in `resolve`. An integer problem starts from the values of its
    variables if `warmStart` is true.
    """

    name = "Pathfollow"

    def __init__(
        self, mip: bool = True, msg: bool = False, timeLimit: float | None = None, **options: Any
    ) -> None:
        if options.pop("options", None):
            raise pulp.PulpSolverError("pathfollow takes its options as keywords, such as tol=1e-9")
        super().__init__(mip=mip, msg=msg, timeLimit=timeLimit, **options)
        self._options()  # A wrong option is reported where it was written.

    def available(self) -> bool:
        return True

    def copy(self) -> Pathfollow:
        return copy.deepcopy(self)

    def actualSolve(self, lp: Any) -> Any:
        """PuLP 3's `resolve` comes here too: with `resolveOK` set it would ignore a new solver."""
        return self._solve(lp, self.optionsDict.get("warmStart", _SOLVERS.get(lp) is self))

    def actualResolve(self, lp: Any) -> Any:
        """PuLP 4.3 leaves it to this method to record which solver was used last."""
        lp.solver = self
        return self._solve(lp, True)

    def _solve(self, lp: Any, is_warm: object) -> Any:
        clocks = pulp.apis.core.clocks() if _IS_PULP_4 else None
        model, variables, constraints = translate(lp, is_relaxed=not self.mip)
        given, options, start = self.optionsDict, self._options(), None
        warn_of_absolute_gap(model, given, "gapAbs")
        if given.get("timeMode", "elapsed") != "elapsed" and options.time_limit is not None:
            warnings.warn("timeMode is not used: the time limit is on elapsed time", stacklevel=2)
        if given.get("warmStart"):
            start = start_from(model, (variable.varValue for variable in variables))
        if not (is_warm and lp in _KEPT):
            _KEPT[lp] = new_solver()
        _KEPT[lp].set_model(model)
        _SOLVERS[lp] = self
        with log_streams(self.msg, given.get("logPath")) as log:
            found = solve_again(_KEPT[lp], options, log, start)
        _store(found, variables, constraints)
        if not _IS_PULP_4:
            return _assign_status(lp, found)
        code = pulp.LpSolveStatus[_STATUS_NAMES.get(found.status, "NumericalError")]
        return self.buildStats(lp, code, has_solution(found), start=clocks, best_bound=found.bound)

    def _options(self) -> Options:
        given = {"timeLimit": self.timeLimit, **self.optionsDict}
        return options_from(given, _PULP_KEYWORDS, _SYNONYMS)


def _assign_status(lp: Any, found: Solution) -> Any:
    """PuLP 3 calls any solution optimal, and tells one from a stopped search by `sol_status`."""
    if found.status.is_verdict:
        lp.assignStatus(getattr(pulp, f"LpStatus{_STATUS_NAMES[found.status]}"))
    elif has_solution(found):
        lp.assignStatus(pulp.LpStatusOptimal, pulp.LpSolutionIntegerFeasible)
    else:
        lp.assignStatus(pulp.LpStatusNotSolved)
    return lp.status


def _store(solution: Solution, variables: Sequence[Any], constraints: Sequence[Any]) -> None:
    """What this solve does not give is cleared, so that nothing remains of an earlier one."""

    def values(part: str, count: int) -> Any:
        vector = getattr(solution, part) if has_solution(solution) else None
        return [None] * count if vector is None else vector.tolist()

    n, m = len(variables), len(constraints)
    for variable, x, z in zip(variables, values("x", n), values("reduced_costs", n), strict=True):
        _assign(variable, varValue=x, dj=z)
    for row, y, ax in zip(constraints, values("duals", m), values("activities", m), strict=True):
        _assign(row, pi=y, slack=None if ax is None else -row.constant - ax)


def _assign(owner: Any, **values: float | None) -> None:
    """PuLP 4 ignores None for some of these, and would keep the earlier number."""
    for name, value in values.items():
        setattr(owner, name, value)
        if value is None and getattr(owner, name) is not None:
            setattr(owner, name, math.nan)


def _register() -> None:
    """PuLP looks solvers up in a private list, or in a dictionary by name."""
    known = getattr(pulp.apis, "_all_solvers", None)
    if isinstance(known, list):
        known.append(Pathfollow)
    elif isinstance(known, dict):
        known[Pathfollow.name] = Pathfollow


_register()
