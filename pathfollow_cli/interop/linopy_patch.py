"""linopy has no registry of solvers. This module is all that is done to it to make room for one."""

from __future__ import annotations

from functools import wraps
from typing import Any

import linopy
from linopy import constants, solvers

__all__ = ["constants", "register", "solvers"]

NAME = "pathfollow"
# What the adapter relies on, much of it private.
_NEEDED = {
    solvers: (
        *("SolverName", "SolverFeature", "_SOLVER_PROBE_ORDER"),
        *("_solution_from_labels", "_iter_sos_sets"),
    ),
    getattr(solvers, "Solver", None): (
        *("_build_direct", "_build_file", "_run_direct"),
        *("_cache_model_labels", "_make_result", "_validate_model"),
    ),
    getattr(solvers, "available_solvers", None).__class__: ("refresh",),
    constants: ("SolverReport",),
    linopy.Model: ("compute_infeasibilities",),
}
if missing := [name for of, names in _NEEDED.items() for name in names if not hasattr(of, name)]:
    raise ImportError(
        f"pathfollow's adapter does not fit linopy {linopy.__version__}, which has no "
        f"{missing[0]}; it is made for linopy 0.10"
    )


def register(solver: Any) -> None:
    """The solver comes last in linopy's order, so the default stays what it was."""
    setattr(solvers, solver.__name__, solver)
    if NAME in solvers._SOLVER_PROBE_ORDER:
        return
    _extend(solvers.SolverName, solver.__name__, NAME)
    solvers._SOLVER_PROBE_ORDER += (NAME,)
    solvers.quadratic_solvers._filter |= {NAME}
    for listing in (solvers.available_solvers, solvers.quadratic_solvers, solvers.licensed_solvers):
        listing.refresh()

    others = linopy.Model.compute_infeasibilities

    @wraps(others)
    def compute_infeasibilities(model: Any) -> Any:
        is_ours = model.solver_name == NAME and model.solver_model is not None
        return model.solver.conflict() if is_ours else others(model)

    linopy.Model.compute_infeasibilities = compute_infeasibilities


def _extend(enumeration: Any, name: str, value: str) -> None:
    member: Any = object.__new__(enumeration)
    member._name_, member._value_ = name, value
    type.__setattr__(enumeration, name, member)
    enumeration._member_names_.append(name)
    enumeration._member_map_[name] = enumeration._value2member_map_[value] = member
