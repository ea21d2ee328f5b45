"""An optlang interface, and so a solver for cobra: `model.solver = pathfollow_cli.interop.optlang`.

Once this module is imported, `model.solver = "pathfollow"` works too.
"""

from __future__ import annotations

import math
import pickle
import sys
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, Self

import optlang
from optlang import interface, matrix_interface, symbolics

from ..options import Options
from ..solution import Status
from .optlang_problem import Problem
from .optlang_terms import polynomial
from .rows import Bounds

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
_SETTINGS = ("lp_method", "qp_method", "presolve", "timeout", "verbosity", "gap")
_TOLERANCES = ("feasibility", "optimality", "integrality")


# optlang tells an object's interface by the module of its class. What these classes override is
# where its matrix interface loses an edit, or answers otherwise than its interface to GLPK.
class Variable(matrix_interface.Variable):
    def __init__(self, name: str, *arguments: Any, **keywords: Any) -> None:
        interface.Variable.__init__(self, name, *arguments, **keywords)

    @property
    def dual(self) -> Any:
        return None if self.problem is None else super().dual


class _Edited:
    """Arithmetic in place reaches the model that the expression is in."""

    expression: Any

    def _become(self, expression: Any) -> Self:
        raise NotImplementedError

    def __iadd__(self, other: Any) -> Self:
        return self._become(self.expression + other)

    def __isub__(self, other: Any) -> Self:
        return self._become(self.expression - other)

    def __imul__(self, other: Any) -> Self:
        return self._become(self.expression * other)

    def __itruediv__(self, other: Any) -> Self:
        return self._become(self.expression / other)


class Constraint(_Edited, matrix_interface.Constraint):
    _INDICATOR_CONSTRAINT_SUPPORT = True
    _lb: float | None
    _ub: float | None

    def __init__(self, expression: Any, sloppy: bool = False, **keywords: Any) -> None:
        """`sloppy` is not heeded: it would skip the check, and lose a constant term."""
        super().__init__(expression, **keywords)

    def _canonicalize(self, expression: Any) -> Any:
        """optlang moves a constant to the bounds, unless it is the whole expression."""
        expression = polynomial(expression, degree=1)
        if not expression.is_Number:
            return super()._canonicalize(expression)
        if constant := float(expression):
            self._lb, self._ub = (b if b is None else b - constant for b in (self._lb, self._ub))
        return symbolics.Zero

    @property
    def dual(self) -> Any:
        return None if self.problem is None else super().dual

    def _get_expression(self) -> Any:
        if self.problem is not None and self.problem._pending_modifications.rm_var:
            self.problem.update()
        return super()._get_expression()

    def _become(self, expression: Any) -> Self:
        expression = polynomial(expression, degree=1)  # A refusal must leave the row in its model.
        if (model := self.problem) is not None:
            model.update()
            model._remove_constraint(self)
        self._expression = self._canonicalize(expression)
        if model is not None:
            model._add_constraint(self)
        return self


class Objective(_Edited, matrix_interface.Objective):
    _expression: Any
    _expression_expired = False
    direction = interface.Objective.direction  # The model reads it when it solves.

    def __init__(self, expression: Any, sloppy: bool = False, **keywords: Any) -> None:
        """The expression is checked whatever `sloppy` says."""
        super().__init__(self._canonicalize(expression), sloppy=True, **keywords)

    def _canonicalize(self, expression: Any) -> Any:
        return super()._canonicalize(polynomial(expression, degree=2))

    def _get_expression(self) -> Any:
        if (was_expired := self._expression_expired) and self.problem is not None:
            kept = self.problem.problem  # SymPy is slow to multiply thousands of variables by 0.
            kept.obj_linear_coefs = {name: c for name, c in kept.obj_linear_coefs.items() if c}
        super()._get_expression()
        if was_expired and not self._expression_expired:
            self._expression += self.problem._objective_offset
        return self._expression

    def _become(self, expression: Any) -> Self:
        self._expression = self._canonicalize(expression)
        if self.problem is not None:
            self.problem.objective = self
        return self


class Configuration(interface.MathematicalProgrammingConfiguration):
    """Tolerances are kept for optlang's sake. Every answer meets pathfollow's own, of 1e-8.

    A model that comes from another solver brings its methods. All but "simplex" mean "auto".
    `gap` is the relative gap of an integer search, which is 0 by default as in GLPK.
    """

    # optlang copies to another model only those settings that are data descriptors.
    __slots__ = _SETTINGS

    def __init__(
        self,
        problem: Any = None,
        *,
        lp_method: str = "auto",
        qp_method: str = "auto",
        presolve: bool | str = False,
        timeout: float | None = None,
        verbosity: int = 0,
        gap: float = 0.0,
        tolerances: Mapping[str, float] | None = None,
    ) -> None:
        self.lp_method, self.qp_method, self.presolve = lp_method, qp_method, presolve
        self.timeout, self.verbosity, self.gap = timeout, verbosity, gap
        self._tolerances = {name: (tolerances or {}).get(name, 1e-7) for name in _TOLERANCES}
        super().__init__(problem)

    @classmethod
    def clone(cls, config: Any, problem: Any = None) -> Any:
        """optlang's other matrix interfaces write 0 for no time limit."""
        twin = super().clone(config, problem)
        if isinstance(config, matrix_interface.Configuration):
            twin.timeout = twin.timeout or None
        return twin

    def _tolerance_functions(self) -> dict[str, Any]:
        get, put = self._tolerances.__getitem__, self._tolerances.__setitem__
        return {name: (partial(get, name), partial(put, name)) for name in _TOLERANCES}

    def __getstate__(self) -> dict[str, Any]:
        settings = {name: getattr(self, name) for name in _SETTINGS}
        return {**settings, "tolerances": dict(self._tolerances)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Configuration.__init__(self, getattr(self, "problem", None), **state)


class Model(matrix_interface.Model):
    ProblemClass = Problem
    _objective_offset = 0.0

    @property
    def objective(self) -> Any:
        return self._objective

    @objective.setter
    def objective(self, objective: Any) -> None:
        """An objective that leaves a model takes the coefficients that were set there."""
        for each in (self._objective, objective):
            each._get_expression()
        if not isinstance(objective, Objective):
            objective._expression = Objective(objective.expression).expression
        matrix_interface.Model.objective.fset(self, objective)

    def _add_constraints(self, constraints: Sequence[Any], sloppy: bool = False) -> None:
        """A clone of a constraint comes with the indicator variable of the original's model."""
        switched = [each for each in constraints if each.indicator_variable is not None]
        for each in switched:
            if (name := each.indicator_variable.name) in self._variables:
                each._indicator_variable = self._variables[name]
            else:
                self._add_variables([each.indicator_variable])
        super()._add_constraints(constraints, sloppy=sloppy)
        for each in switched:
            self.problem.indicators[each.name] = each.indicator_variable.name, each.active_when

    def _optimize(self) -> Any:
        settings, problem = self.configuration, self.problem
        is_simplex = settings.lp_method == "simplex" and not problem.obj_quadratic_coefs
        method = "simplex" if is_simplex else "auto"
        self._set_objective_direction(self.objective.direction)
        options = Options(method=method, time_limit=settings.timeout, gap=settings.gap, threads=1)
        problem.solve(options, settings.verbosity)
        return _STATUSES.get(problem.status, interface.NUMERIC)

    def _initialize_model_from_problem(self, problem: Any) -> None:
        """The variables, constraints and objective that go with a problem's dictionaries."""
        if not isinstance(problem, Problem):
            raise TypeError(f"problem must be pathfollow's, not {type(problem).__name__}")
        self.problem = problem
        variables = [
            Variable(
                name,
                *_bounds(lower, problem.variable_ubs[name]),
                type="integer" if name in problem.integer_vars else "continuous",
            )
            for name, lower in problem.variable_lbs.items()
        ]
        constraints = []
        for name, lower in problem.constraint_lbs.items():
            lb, ub = _bounds(lower, problem.constraint_ubs[name])
            constraints.append(Constraint(symbolics.Zero, True, lb=lb, ub=ub, name=name))
        interface.Model._add_variables(self, variables)
        interface.Model._add_constraints(self, constraints, sloppy=True)
        for row, (name, value) in problem.indicators.items():
            self._constraints[row]._indicator_variable = self._variables.get(name)
            self._constraints[row]._active_when = value
        self.objective.direction = "max" if problem.direction < 0 else "min"
        self.objective._expression_expired = True

    def __getstate__(self) -> dict[str, Any]:
        """A copy has the answer and the basis, and the original keeps them."""
        self.update()
        self._set_objective_direction(self.objective.direction)
        return {
            "problem": pickle.dumps(self.problem),
            "names": (self.name, self.objective.name),
            "order": (self._variables.keys(), self._constraints.keys()),
            "binaries": [each.name for each in self._variables if each.type == "binary"],
            "offset": float(self._objective_offset),
            "status": self.status,
            "configuration": self.configuration.__getstate__(),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        interface.Model.__init__(self, problem=pickle.loads(state["problem"]))
        self.name, self.objective.name = state["names"]
        columns, rows = state["order"]
        self._variables: Any = self._variables.fromkeys(columns)
        self._constraints: Any = self._constraints.fromkeys(rows)
        for name in state["binaries"]:
            self._variables[name]._type = "binary"
        self._objective_offset, self._status = state["offset"], state["status"]
        self.configuration.__setstate__(state["configuration"])


def _bounds(lower: float, upper: float) -> Bounds:
    return None if lower == -math.inf else lower, None if upper == math.inf else upper


def _register() -> None:
    """cobra lists optlang's interfaces once, when it is imported."""
    optlang.pathfollow_interface = sys.modules[__name__]
    if cobra := sys.modules.get("cobra.util.solver"):
        cobra.solvers["pathfollow"] = sys.modules[__name__]
        cobra.qp_solvers.extend(["pathfollow", __name__])


_register()
