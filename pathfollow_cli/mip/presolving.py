"""Presolve for an integer program: the reductions of `presolve/`, by turns with probing."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arrays import Indices, Vector, lengths_of, where
from ..linalg.sparse import _products
from ..presolve.driver import reduce
from ..presolve.presolved import Presolved, what_is_left
from ..presolve.workspace import Infeasible, NoOptimum, Restriction, Workspace
from ._domain import Domain
from ._problem import Problem
from .debugging import DebugSolutionError
from .implied_integers import with_implied_integers
from .program import IntegerProgram, Row, Set
from .propagation._probing import probe
from .sets import as_rows
from .symmetry import symmetry_rows

# Probing goes on to another round if it has fixed or expressed this share of the columns.
MOST_ROUNDS, LEAST_SHARE = 4, 0.02
# Its counted nanoseconds: in all, and for each entry.
PROBING_WORK = 5e6, 500
# A continuous column keeps its bound unless the implied one takes this share off its range.
LEAST_TIGHTENING = 0.1
# It is rounded outwards to a multiple of this, since presolve would take its errors for data.
GRID = 2.0**-10


class Reduced(NamedTuple):
    program: IntegerProgram
    steps: tuple[Presolved, ...] = ()

    def restore(self, x: Vector) -> Vector:
        for step in reversed(self.steps):
            x = step.restore_columns(x)
        return x

    def project(self, x: Vector) -> Vector:
        """The values of the columns that are left, which dual reductions may have ruled out."""
        for step in self.steps:
            x = x[step.columns]
        return x


def presolve(program: IntegerProgram, *, is_brief: bool = False) -> Reduced | None:
    """None if the program is infeasible. It stops short where it may only be unbounded."""
    reduced = Reduced(program)
    try:
        reduced = _reduced(reduced)
        reduced = reduced._replace(program=with_implied_integers(reduced.program))
        for _ in range(1 if is_brief else MOST_ROUNDS):
            size = len(reduced.program.integer)
            reduced = _reduced(reduced._replace(program=_probed(reduced.program)))
            if len(reduced.program.integer) >= (1 - LEAST_SHARE) * size:
                break
        if not is_brief and (rows := symmetry_rows(reduced.program)):
            reduced = _reduced(reduced._replace(program=_probed(reduced.program.with_rows(rows))))
    except Infeasible:
        return None
    except NoOptimum:
        pass
    return reduced


def _reduced(earlier: Reduced) -> Reduced:
    program = earlier.program
    workspace = _workspace(program)
    reduce(workspace)
    if (step := what_is_left(program.model, workspace)) is None:
        return earlier
    place = np.zeros(len(program.integer), np.int32)
    place[step.columns] = np.arange(len(step.columns))
    sets = tuple(Set(each.kind, place[each.members]) for each in program.sets)
    solution = None if program.debug_solution is None else program.debug_solution[step.columns]
    if solution is not None and _is_excluded(workspace, program):
        _name_the_reduction(program)
    smaller = IntegerProgram(step.model, program.integer[step.columns], sets, solution)
    return Reduced(smaller, (*earlier.steps, step))


def _workspace(program: IntegerProgram, observer: Callable[[str], None] | None = None) -> Workspace:
    restriction = program.integer * np.uint8(Restriction.INTEGER)
    for each in program.sets:
        restriction[each.members] |= np.uint8(Restriction.MEMBER)
    return Workspace(program.model, restriction, program.debug_solution is not None, observer)


def _probed(program: IntegerProgram) -> IntegerProgram:
    """With the bounds that propagation and probing find, and with their equations as rows."""
    model, domain = program.model, Domain(problem := Problem(program))
    equations = probe(
        domain, _probing_order(program), PROBING_WORK[0] + PROBING_WORK[1] * model.A.nnz
    )
    if domain.is_infeasible:
        raise Infeasible
    lower, upper = -_on_grid(-domain.bounds[0]), _on_grid(domain.bounds[1])
    least = LEAST_TIGHTENING * np.nan_to_num(model.upper - model.lower, posinf=0) * ~program.integer
    lower = np.where(lower - model.lower > least, lower, model.lower)
    upper = np.where(model.upper - upper > least, upper, model.upper)
    row_lower, row_upper = problem.sides
    model = replace(model, row_lower=row_lower, row_upper=row_upper, lower=lower, upper=upper)
    rows = [
        Row((e["column"], e["binary"]), (1, e["at_0"] - e["at_1"]), e["at_0"], e["at_0"])
        for e in equations
        if not (e["at_0"] % GRID or e["at_1"] % GRID)
    ]
    return as_rows(replace(program, model=model).with_rows(rows))


def _probing_order(program: IntegerProgram) -> Indices:
    """The binaries of short equations first, since either value of one leaves the others little
    choice; and among equals, the long columns.
    """
    model, A = program.model, program.model.A
    lengths, shortest = lengths_of(A), np.full(A.shape[1], np.inf)
    sizes = np.bincount(A.indices, minlength=A.shape[0]).astype(np.float64)
    sizes[model.row_lower != model.row_upper] = np.inf
    shortest[lengths > 0] = np.minimum.reduceat(sizes[A.indices], A.indptr[:-1][lengths > 0])
    binaries = where(program.integer & (model.upper - model.lower == 1))
    return binaries[np.lexsort((-lengths[binaries], shortest[binaries]))]


def _on_grid(upper: Vector) -> Vector:
    return np.ceil(upper * (1 - 1e-12 * np.sign(upper)) / GRID - 1e-9) * GRID + 0.0


def _is_excluded(workspace: Workspace, program: IntegerProgram) -> bool:
    """Whether what is left in the workspace excludes the debug solution."""
    step, solution = what_is_left(program.model, workspace), program.debug_solution
    assert step is not None
    assert solution is not None
    model, x = step.model, solution[step.columns]
    values, sizes = _products.values(model.A, x)
    below = np.append(model.lower, model.row_lower) - values
    above = values - np.append(model.upper, model.row_upper)
    is_outside = np.maximum(below, above) > 1e-6 + 1e-9 * sizes
    return bool(is_outside.any() or not np.allclose(step.restore_columns(x), solution, 1e-6, 1e-6))


def _name_the_reduction(program: IntegerProgram) -> None:
    """Presolve again, with a check whenever a reduction is counted, just before or after it."""
    names = ["the first reduction"]

    def observe(name: str) -> None:
        if _is_excluded(workspace, program):
            raise DebugSolutionError(" or ".join(dict.fromkeys([names[-1], name])))
        names.append(name)

    workspace = _workspace(program, observe)
    reduce(workspace)
    raise DebugSolutionError(names[-1])
