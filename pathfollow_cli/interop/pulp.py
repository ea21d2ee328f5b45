"""A solver for PuLP 3.3 and 4: `problem.solve(Pathfollow(**options))`.

Importing this module also lets `pulp.getSolver("Pathfollow")` find it.
"""

from __future__ import annotations

import copy
import math
from collections.abc import Sequence
from typing import Any
from weakref import WeakKeyDictionary

import pulp

from ..model import Model
from ..options import Options
from ..solution import Solution, Status
from ..solver import Solver
from .rows import Row, assemble
from .solving import log_streams, new_solver, options_from, solve_again

__all__ = ["Pathfollow"]

# PuLP 4 has an enumeration of statuses, and returns statistics where PuLP 3 returns a number.
_IS_PULP_4 = hasattr(pulp, "LpSolveStats")
_STATUS_NAMES = {
    Status.OPTIMAL: "Optimal",
    Status.INFEASIBLE: "Infeasible",
    Status.UNBOUNDED: "Unbounded",
    Status.ITERATION_LIMIT: "IterationLimit",
    Status.TIME_LIMIT: "TimeLimit",
    Status.MEMORY_LIMIT: "MemoryLimit",
}
# The keywords of PuLP's other solvers. Only the first two matter with no integers and no files.
_PULP_KEYWORDS = ("warmStart", "logPath", "gapRel", "gapAbs", "maxNodes", "keepFiles", "timeMode")
# PuLP compares a constraint's expression, constant included, with 0.
_SIDES = {
    pulp.LpConstraintLE: (None, 0.0),
    pulp.LpConstraintEQ: (0.0, 0.0),
    pulp.LpConstraintGE: (0.0, None),
}
# A basis goes with its problem, as a new solver is often made for each solve.
_KEPT = WeakKeyDictionary[Any, Solver]()
_SOLVERS = WeakKeyDictionary[Any, object]()


class Pathfollow(pulp.LpSolver):
    """Keywords are PuLP's usual ones and the fields of `Options`.

    `mip=False` solves the relaxation, without integrality and without special ordered sets.

    A problem restarts from its last basis if `warmStart` is true. By default it does so if this
    object also made that solve, as in `resolve`.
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
        start = pulp.apis.core.clocks() if _IS_PULP_4 else None
        variables, constraints = lp.variables(), lp.constraints()
        _check_continuous(lp, variables, is_relaxed=not self.mip)
        if not (is_warm and lp in _KEPT):
            _KEPT[lp] = new_solver()
        _KEPT[lp].set_model(_model(lp, variables, constraints))
        _SOLVERS[lp] = self
        with log_streams(self.msg, self.optionsDict.get("logPath")) as log:
            solution = solve_again(_KEPT[lp], self._options(), log)
        _store(solution, variables, constraints)
        status = solution.status
        if _IS_PULP_4:
            code = pulp.LpSolveStatus[_STATUS_NAMES.get(status, "NumericalError")]
            return self.buildStats(lp, code, status is Status.OPTIMAL, start=start)
        name = _STATUS_NAMES[status] if status.is_verdict else "NotSolved"
        lp.assignStatus(getattr(pulp, f"LpStatus{name}"))
        return lp.status

    def _options(self) -> Options:
        return options_from({"time_limit": self.timeLimit, **self.optionsDict}, _PULP_KEYWORDS)


def _check_continuous(lp: Any, variables: Sequence[Any], *, is_relaxed: bool) -> None:
    """PuLP 3 takes any word for a category, and `isMIP` notices only "Integer"."""
    for variable in variables:
        if variable.cat not in (pulp.LpContinuous, pulp.LpInteger):
            raise pulp.PulpSolverError(
                f"pathfollow takes only continuous variables, and {variable.name} is {variable.cat}"
            )
    has_sets = lp.has_sos() if hasattr(lp, "has_sos") else lp.sos1 or lp.sos2
    if not is_relaxed and (lp.isMIP() or has_sets):
        raise pulp.PulpSolverError(
            "pathfollow solves no integer programs or special ordered sets; "
            "Pathfollow(mip=False) solves the relaxation"
        )


def _model(lp: Any, variables: Sequence[Any], constraints: Sequence[Any]) -> Model:
    positions = {variable.name: j for j, variable in enumerate(variables)}
    for j, variable in enumerate(variables):
        if positions[variable.name] != j:
            raise pulp.PulpSolverError(f"two variables are named {variable.name}")
    if lp.sense not in (pulp.LpMinimize, pulp.LpMaximize):
        raise pulp.PulpSolverError(f"the sense must be LpMinimize or LpMaximize, not {lp.sense!r}")

    def row(expression: Any, sense: int) -> Row:
        if sense not in _SIDES:
            raise pulp.PulpSolverError(f"{expression.name} has the unknown sense {sense!r}")
        terms = ((positions[variable.name], value) for variable, value in expression.items())
        return Row(terms, expression.constant, _SIDES[sense])

    return assemble(
        Row((), 0.0) if lp.objective is None else row(lp.objective, pulp.LpConstraintEQ),
        [row(constraint, constraint.sense) for constraint in constraints],
        [(variable.lowBound, variable.upBound) for variable in variables],
        maximize=lp.sense == pulp.LpMaximize,
        name=lp.name,
        column_names=list(positions),
        row_names=[each.name or f"_C{i + 1}" for i, each in enumerate(constraints)],
    )


def _store(solution: Solution, variables: Sequence[Any], constraints: Sequence[Any]) -> None:
    """Anything but an optimum clears the values of an earlier solve."""

    def values(part: str, count: int) -> Any:
        is_optimal = solution.status is Status.OPTIMAL
        return getattr(solution, part).tolist() if is_optimal else [None] * count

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
