"""A `Model` from a Pyomo model, whether built with `pyomo.environ` or with `pyomo.kernel`."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any

import pyomo.environ as pyo
from pyomo.contrib.solver.common.util import IncompatibleModelError, get_objective
from pyomo.core.expr.visitor import identify_variables
from pyomo.core.kernel.base import ICategorizedObject, _kernel_ctype_backmap
from pyomo.core.kernel.constraint import constraint, linear_constraint
from pyomo.core.kernel.matrix_constraint import matrix_constraint
from pyomo.dae import ContinuousSet
from pyomo.network import Port
from pyomo.repn import generate_standard_repn

from ..discrete import SOS
from .rows import Bounds, Products, Row, assemble

# The components that are translated, and those that restrict no variable by themselves.
_UNDERSTOOD = {
    *(pyo.Block, pyo.Var, pyo.Constraint, pyo.SOSConstraint, pyo.Objective),
    *(pyo.Param, pyo.Expression, pyo.ExternalFunction, pyo.Suffix, pyo.BooleanVar, Port),
    *(pyo.Set, pyo.SetOf, pyo.RangeSet, ContinuousSet, pyo.BuildAction, pyo.BuildCheck),
    pyo.Connector,
}
# By AMPL's convention, these suffixes put variables into special ordered sets.
_SOS_SUFFIXES = ("sosno", "sos")


class Translation:
    """The active part of a Pyomo model. Fixed variables are constants, except that those in a
    special ordered set are fixed columns too, which come after those of `variables`.

    Rows and columns are named by the identities of their components, since Pyomo's own names are
    slow to compute. Raises IncompatibleModelError for what a `Model` cannot state.
    """

    def __init__(self, block: Any) -> None:
        _check_components(block)
        self.variables: list[Any] = []
        self._positions: dict[int, int] = {}
        self.constraints = list(block.component_data_objects(pyo.Constraint, active=True))
        rows = [self._row(each) for each in self.constraints]
        goal = get_objective(block)
        self.has_objective = goal is not None
        objective, products = self._objective(goal) if self.has_objective else (Row((), 0.0), [])
        sets = list(block.component_data_objects(pyo.SOSConstraint, active=True))
        members = [variable for each in sets for variable, _ in _members(each)]
        self._add_columns(variable for variable in members if not variable.fixed)
        count = len(self.variables)
        self._add_columns(members)
        self._columns, self.variables = self.variables, self.variables[:count]
        self.model = assemble(
            objective,
            rows,
            [(pyo.value(v), pyo.value(v)) if v.fixed else v.bounds for v in self._columns],
            products,
            integer=[not v.fixed and _is_integer(v) for v in self._columns],
            sos=[self._set(each) for each in sets],
            maximize=self.has_objective and goal.sense == pyo.maximize,
            name=block.name or "",
            column_names=[str(id(variable)) for variable in self._columns],
            row_names=[str(id(each)) for each in self.constraints],
        )

    def discrete_values(self) -> list[float | None]:
        """For each column that is integer or in a set, the value that its variable has now."""
        in_sets = {j for each in self.model.sos for j in each.columns}
        return [
            variable.value if j in in_sets or variable.is_integer() else None
            for j, variable in enumerate(self._columns)
        ]

    def named(self, message: str) -> str:
        """The message with Pyomo's names for the rows and columns that it mentions."""
        owners = {str(id(each)): each for each in (*self._columns, *self.constraints)}
        return re.sub(r"\d+", lambda n: owners[n[0]].name if n[0] in owners else n[0], message)

    def _row(self, row: Any) -> Row:
        if _is_kernel(row) and not (
            isinstance(row, constraint | linear_constraint)
            or isinstance(row.parent, matrix_constraint)
        ):  # The body of a cone can be linear, but is never the whole of what the cone says.
            raise _refusal(row, f"is of type {type(row).__name__}")
        form = self._form(row.body, quadratic=False)
        if not form.is_linear():
            raise _refusal(row, "is nonlinear")
        return self._linear_part(form, (row.lb, row.ub))

    def _set(self, given: Any) -> SOS:
        members = _members(given)
        columns = [self._positions[id(variable)] for variable, _ in members]
        try:
            return SOS(given.level, columns, [pyo.value(weight) for _, weight in members])
        except ValueError as error:
            raise IncompatibleModelError(f"{given.name} is not accepted: {error}") from None

    def _objective(self, goal: Any) -> tuple[Row, Products]:
        form = self._form(goal.expr, quadratic=True)
        if form.nonlinear_expr is not None:
            raise _refusal(goal, "is nonlinear")
        terms = zip(form.quadratic_vars, form.quadratic_coefs, strict=True)
        products = [(self._positions[id(u)], self._positions[id(v)], q) for (u, v), q in terms]
        return self._linear_part(form, (None, None)), products

    def _form(self, expression: Any, *, quadratic: bool) -> Any:
        """Each variable becomes a column, though the form omits those whose coefficient is 0."""
        self._add_columns(identify_variables(expression, include_fixed=False))
        return generate_standard_repn(expression, quadratic=quadratic)

    def _add_columns(self, variables: Iterable[Any]) -> None:
        for variable in variables:
            if id(variable) not in self._positions:
                self._positions[id(variable)] = len(self.variables)
                self.variables.append(variable)

    def _linear_part(self, form: Any, bounds: Bounds) -> Row:
        positions = [self._positions[id(variable)] for variable in form.linear_vars]
        return Row(zip(positions, form.linear_coefs, strict=True), form.constant, bounds)


def _members(given: Any) -> list[tuple[Any, Any]]:
    """The variables of a special ordered set, with their weights."""
    return list(given.items() if _is_kernel(given) else given.get_items())


def _is_integer(variable: Any) -> bool:
    if variable.is_continuous():
        return False
    if not variable.is_integer():
        raise IncompatibleModelError(
            f"the domain of {variable.name} must be an interval of real numbers or of integers"
        )
    return True


def _is_kernel(component: Any) -> bool:
    return isinstance(component, ICategorizedObject)


def import_suffixes(block: Any) -> list[Any]:
    """The active suffixes that take values from a solver, those nearest to the root first."""
    return [each for each in _suffixes(block) if each.import_enabled()]


def _suffixes(block: Any) -> list[Any]:
    if _is_kernel(block):
        return list(block.components(pyo.Suffix, active=True))
    order = pyo.TraversalStrategy.BreadthFirstSearch
    return list(block.component_objects(pyo.Suffix, active=True, descent_order=order))


def _check_components(block: Any) -> None:
    if not (_is_kernel(block) or block.parent_component().is_constructed()):
        raise IncompatibleModelError("the model is abstract; create_instance() gives one to solve")
    if not block.active:  # Pyomo lists no components of such a block, so it would seem empty.
        raise IncompatibleModelError("the model is deactivated; activate() makes it one to solve")
    for ctype in block.collect_ctypes(active=True):
        if (kind := _kernel_ctype_backmap.get(ctype, ctype)) not in _UNDERSTOOD:
            for component in block.component_data_objects(ctype, active=True):
                raise _refusal(component, f"is of type {kind.__name__}")
    for suffix in _suffixes(block):
        if suffix.local_name in _SOS_SUFFIXES and len(suffix):
            raise IncompatibleModelError(
                f"{suffix.name} declares special ordered sets, which must be SOSConstraints instead"
            )


def _refusal(component: Any, fault: str) -> Exception:
    error: Exception = IncompatibleModelError(
        "pathfollow takes only linear constraints and a linear or quadratic objective, "
        f"and {component.name} {fault}"
    )
    return error
