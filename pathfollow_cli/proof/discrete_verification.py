"""Checks the answer of a search, or a bare point, against the model alone; see docs/proofs.md.

A point is a solution if its discrete choices are allowed and it is feasible in the continuous
program that they leave. The tree that proved a bound is not in the answer, so no bound is checked.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ..arrays import Vector, where
from ..model import Model
from ..options import ABSOLUTE_GAP
from ..solution import Ray, Solution, Status
from .checks import RESTATED_SHARE, Check, Report, at_most
from .completeness import faults_of_form, faults_of_parts, faults_of_size, in_arrays
from .discrete import discrete_faults, fixed_model
from .verification import point_checks, require_tolerance

# Other solvers take a value this near a whole number, or 0, for that number.
NEAR = 1e-5

BOUND_UNCHECKED = "the bound is not checked, so this solution is not shown to be optimal"
ONLY_FEASIBLE = "a .sol file holds no proof, so this solution is not shown to be optimal"
NO_CERTIFICATE = "the answer has no certificate"


def verify(
    model: Model,
    solution: Solution,
    *,
    tol: float,
    exact: bool,
    verify_continuous: Callable[[Model, Solution], Report],
    search: Callable[[Model], Solution],
) -> Report:
    """`search` looks for a solution, if the answer denies that there is one and has no proof."""
    require_tolerance(tol)
    try:
        solution = in_arrays(solution)
    except ValueError as error:
        return Report((), str(error))
    if fault := next(_faults_of_form(model, solution), ""):
        return Report((), fault)
    if solution.status is Status.INFEASIBLE:
        if solution.certificate is None:
            return _searched_again(search(model))
        return verify_continuous(model.relaxed(), solution)

    x, certificate = solution.x, solution.certificate
    assert x is not None
    ray = certificate.columns if isinstance(certificate, Ray) else None
    with np.errstate(all="ignore"):  # An overflow fails its check.
        choices = Report.of([_choices(model, x, ray)])
        if not choices.passed:
            return choices
        fixed = fixed_model(model, x, ray)
        if ray is None and solution.duals is None:
            checks = tuple(point_checks(fixed, solution, tol, RESTATED_SHARE * tol, exact=exact))
        else:
            checks = verify_continuous(fixed, solution).checks
        checks = (*choices.checks, *checks, *_bracket(model, solution, tol))
    return Report.of(checks, BOUND_UNCHECKED if ray is None else "")


def verify_values(
    model: Model, x: Vector, objective: float | None, *, tol: float, exact: bool
) -> Report:
    """Check a bare point of any model. Values that are nearly whole, or must be 0 and nearly are,
    are rounded first, and the rows must then hold.
    """
    require_tolerance(tol)
    point = Solution(Status.INTERRUPTED, objective, x)
    if fault := next(faults_of_size(model, point), ""):
        return Report((), fault)
    with np.errstate(all="ignore"):
        whole = _rounded(model, x, max(NEAR, tol))
        checks = [] if model.is_continuous else [_choices(model, whole, None)]
        if all(check.passed for check in checks):
            fixed = fixed_model(model, whole)
            checks += point_checks(fixed, replace(point, x=whole), tol, tol, exact=exact)
    report = Report.of(checks, ONLY_FEASIBLE)
    if report.passed or not len(moved := where(whole != x)):
        return report
    j = moved[np.abs(whole - x)[moved].argmax()]
    example = f"'{model.column_names[j]}' from {x[j]:.15g} to {whole[j]:z.15g}"
    return replace(report, fault=f"{report.fault}, after rounding values such as {example}")


def _faults_of_form(model: Model, solution: Solution) -> Iterator[str]:
    status = solution.status
    if not status.is_verdict and solution.x is None:
        yield f"the status {status} is no verdict, and the answer holds no solution"
    elif status is Status.INFEASIBLE and solution.certificate is None:
        yield from faults_of_parts(solution, "an infeasible answer", set(), set())
    elif not status.is_verdict or (status is Status.OPTIMAL and solution.duals is None):
        subject = "an answer without duals" if status.is_verdict else "an answer with no verdict"
        yield from faults_of_parts(solution, subject, {"objective", "x"}, {"activities"})
        yield from faults_of_size(model, solution)
        if solution.exact:
            yield f"{subject} cannot have an exact part"
    else:
        yield from faults_of_form(model, solution)


def _choices(model: Model, x: Vector, ray: Vector | None) -> Check:
    """Counts the columns whose discrete choice is not allowed. This has no tolerance."""
    faults, fixed = list(discrete_faults(model, x, ray)), fixed_model(model, x)
    for j in where(fixed.lower > fixed.upper).tolist():
        bounds = f"[{model.lower[j]:z.15g}, {model.upper[j]:z.15g}]"
        faults.append((j, f"is {x[j]:z.15g}, outside {bounds}"))
    if not faults:
        return at_most("discrete", 0, 0, "")
    name, fault = model.column_names[faults[0][0]], faults[0][1]
    check = at_most("discrete", len(faults), 0, f"column '{name}' {fault}")
    return replace(check, kind="column", worst=name)


def _bracket(model: Model, solution: Solution, tol: float) -> Iterator[Check]:
    """The bound cannot be proved, but the answer itself may refute it, or the gap."""
    objective, bound, gap = solution.objective, solution.bound, solution.gap
    if objective is None or bound is None:
        return
    distance, scale = model.sign * (objective - bound), 1 + abs(objective)
    fault = f"the solution beats the bound, which is stated as {bound:z.15g}"
    yield at_most("bound_side", np.maximum(-distance, 0) / scale, tol, fault)
    if gap is not None:
        error = np.maximum(abs(gap * abs(objective) - abs(distance)) - ABSOLUTE_GAP, 0) / scale
        fault = "the stated gap is not that between the objective and the bound"
        yield at_most("stated_gap", error, tol, fault)


def _searched_again(found: Solution) -> Report:
    is_borne_out = found.status is Status.INFEASIBLE
    outcome = "finds a solution" if found.x is not None else f"ends undecided, with {found.status}"
    fault = f"{NO_CERTIFICATE}, and a new search {outcome}"
    caveat = f"{NO_CERTIFICATE}. A new search agrees with it, but that is no independent proof"
    return Report.of([at_most("solved_again", not is_borne_out, 0, fault)], caveat)


def _rounded(model: Model, x: Vector, near: float) -> Vector:
    x, is_tiny = x.copy(), np.abs(x) <= near
    if model.semicontinuous is not None:
        x[model.semicontinuous & is_tiny & ((x < model.lower) | (x > model.upper))] = 0
    for each in model.sos:
        members = np.array(each.columns, np.intp)
        used = where(x[members] != 0)
        if len(used) and used[-1] - used[0] >= each.kind:
            x[members[is_tiny[members]]] = 0
    if model.integer is not None:
        x = np.where(model.integer & (np.abs(x - np.rint(x)) <= near), np.rint(x), x)
    return x
