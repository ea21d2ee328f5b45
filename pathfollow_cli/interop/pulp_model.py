"""A `Model` from a problem of PuLP 3.3 or 4."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import pulp

from ..discrete import SOS
from ..model import Model
from .rows import Row, assemble

# PuLP compares a constraint's expression, constant included, with 0.
_SIDES = {
    pulp.LpConstraintLE: (None, 0.0),
    pulp.LpConstraintEQ: (0.0, 0.0),
    pulp.LpConstraintGE: (0.0, None),
}


class _Set(NamedTuple):
    kind: int
    name: str
    members: list[tuple[Any, float]]
    """Each variable, with its weight."""


def translate(lp: Any, *, is_relaxed: bool) -> tuple[Model, list[Any], list[Any]]:
    """The model, and the variables and constraints that its columns and rows stand for."""
    variables, constraints = list(lp.variables()), list(lp.constraints())
    sets = _sets(lp, variables)
    known = set(map(id, variables))  # PuLP 3 does not list a variable that is only in a set.
    variables += {id(v): v for each in sets for v, _ in each.members if id(v) not in known}.values()
    positions = _positions(variables)
    if lp.sense not in (pulp.LpMinimize, pulp.LpMaximize):
        raise pulp.PulpSolverError(f"the sense must be LpMinimize or LpMaximize, not {lp.sense!r}")

    def row(expression: Any, sense: int) -> Row:
        if sense not in _SIDES:
            raise pulp.PulpSolverError(f"{expression.name} has the unknown sense {sense!r}")
        terms = ((positions[variable.name], value) for variable, value in expression.items())
        return Row(terms, expression.constant, _SIDES[sense])

    is_integer = [_is_integer(variable) for variable in variables]
    model = assemble(
        Row((), 0.0) if lp.objective is None else row(lp.objective, pulp.LpConstraintEQ),
        [row(constraint, constraint.sense) for constraint in constraints],
        [(variable.lowBound, variable.upBound) for variable in variables],
        integer=None if is_relaxed else is_integer,
        sos=() if is_relaxed else [_by_position(each, positions) for each in sets],
        maximize=lp.sense == pulp.LpMaximize,
        name=lp.name,
        column_names=list(positions),
        row_names=[each.name or f"_C{i + 1}" for i, each in enumerate(constraints)],
    )
    return model, variables, constraints


def _positions(variables: Sequence[Any]) -> dict[str, int]:
    positions = {variable.name: j for j, variable in enumerate(variables)}
    for j, variable in enumerate(variables):
        if positions[variable.name] != j:
            raise pulp.PulpSolverError(f"two variables are named {variable.name}")
    return positions


def _is_integer(variable: Any) -> bool:
    """PuLP 3 takes any word for a category, and its own solvers notice only "Integer"."""
    if variable.cat not in (pulp.LpContinuous, pulp.LpInteger):
        raise pulp.PulpSolverError(
            f"the category of {variable.name} must be Continuous or Integer, not {variable.cat}"
        )
    return bool(variable.cat == pulp.LpInteger)


def _sets(lp: Any, variables: Sequence[Any]) -> list[_Set]:
    if hasattr(lp, "has_sos"):  # PuLP 4 has no public way to read them.
        return [
            _Set(kind, str(name), [(variables[j], weight) for j, weight in members])
            for kind, name, members in lp._model.sos_export()
        ]
    return [
        _Set(kind, str(name), list(members.items()))
        for kind, sets in ((1, lp.sos1), (2, lp.sos2))
        for name, members in sets.items()
    ]


def _by_position(given: _Set, positions: dict[str, int]) -> SOS:
    columns = [positions[variable.name] for variable, _ in given.members]
    try:
        return SOS(given.kind, columns, [weight for _, weight in given.members], given.name)
    except ValueError as error:
        raise pulp.PulpSolverError(f"special ordered set {given.name}: {error}") from None
