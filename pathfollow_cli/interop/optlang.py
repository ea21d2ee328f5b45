"""An optlang interface, and so a solver for cobra: `model.solver = pathfollow_cli.interop.optlang`.

Once this module is imported, `model.solver = "pathfollow"` works too.
"""

from __future__ import annotations

import sys
from collections import defaultdict

import optlang
from optlang import interface, matrix_interface

from ..solution import Status
from .optlang_problem import Problem

__all__ = ["Configuration", "Constraint", "Model", "Objective", "Variable"]

_STATUSES = {
    Status.OPTIMAL: interface.OPTIMAL,
    Status.INFEASIBLE: interface.INFEASIBLE,
    Status.UNBOUNDED: interface.UNBOUNDED,
    Status.ITERATION_LIMIT: interface.ITERATION_LIMIT,
    Status.TIME_LIMIT: interface.TIME_LIMIT,
    Status.MEMORY_LIMIT: interface.MEMORY_LIMIT,
    Status.INTERRUPTED: interface.ABORTED,
}
_STATUS_MAP = defaultdict(lambda: interface.NUMERIC, _STATUSES)


# optlang tells an object's interface by the module of its class.
class Variable(matrix_interface.Variable):
    pass


class Constraint(matrix_interface.Constraint):
    pass


class Objective(matrix_interface.Objective):
    pass


class Configuration(matrix_interface.Configuration):
    """Tolerances are kept for optlang's sake. Every answer meets pathfollow's own, of 1e-8."""

    lp_methods = ("auto", "simplex")


class Model(matrix_interface.Model):
    ProblemClass = Problem
    status_map = _STATUS_MAP


def _register() -> None:
    """cobra lists optlang's interfaces once, when it is imported."""
    optlang.pathfollow_interface = sys.modules[__name__]
    if cobra := sys.modules.get("cobra.util.solver"):
        cobra.solvers["pathfollow"] = sys.modules[__name__]
        cobra.qp_solvers.extend(["pathfollow", __name__])


_register()
