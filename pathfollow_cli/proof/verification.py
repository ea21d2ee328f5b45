"""Checks everything that a solution states, against the model alone; see docs/proofs.md."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from ..arrays import Vector, largest
from ..errors import OptionError
from ..linalg.rounding import ATTAINABLE
from ..model import Model
from ..options import DEFAULT_VERIFY_TOLERANCE
from ..solution import (
    Basis,
    CrossedBounds,
    Exact,
    Farkas,
    Ranges,
    Ray,
    Residuals,
    Solution,
    Status,
)
from . import exact as rational
from .basis import basis_errors, dependent_variables
from .certificates import (
    ZERO,
    Evidence,
    crossed_bounds,
    farkas_evidence,
    ray_evidence,
)
from .checks import RESTATED_SHARE, Check, Checklist, Report, at_most, restated_limit
from .completeness import faults_of_form, in_arrays
from .convexity import curvature
from .global_optimum import is_nearly_global
from .optimality import AGREEMENT, Evaluator, Position

# A certificate's entries this far below its largest are dropped. Their products could underflow,
# and so pass for the zeros that a proof needs.
UNDERFLOW = 1e-150

Solve = Callable[[Model, float], Solution]
"""Solves a model, given a tolerance."""


def verify(
    model: Model,
    solution: Solution,
    *,
    tol: float = DEFAULT_VERIFY_TOLERANCE,
    exact: bool = False,
    solve: Solve | None = None,
    find_ranges: Callable[[Model, Basis], Ranges | None] | None = None,
) -> Report:
    """Whether the solution proves its status. `exact` forms every sum in rational arithmetic.

    `tol` is relative, and applies to points. A certificate must be exact to rounding. Where
    rounding could hide an error, `solve`, given the model and `tol`, must come to the same result.
    Ranges pass only if `find_ranges` gives the same. An exact part is the whole proof.
    """
    require_tolerance(tol)
    with np.errstate(all="ignore"):  # An overflow fails its check.
        try:
            solution = in_arrays(solution) if solution.status.is_verdict else solution
        except ValueError as error:
            return Report((), str(error))
        if fault := next(faults_of_form(model, solution), ""):
            return Report((), fault)
        verifier = _Verifier(model, tol, exact)
        proof = solution.exact
        checks = tuple(
            verifier.exactly(solution, proof) if proof else verifier.checks(solution, solve)
        )
        if solution.ranges and solution.basis and all(check.passed for check in checks):
            found = find_ranges(model, solution.basis) if find_ranges else None
            checks += (verifier.ranges(solution.ranges, found),)
        if not proof and all(check.passed for check in checks):
            checks += (verifier.rounding(solution, solve),)
    return Report.of(checks)


def require_tolerance(tol: float) -> None:
    if not 0 < tol < 1:
        raise OptionError("tol", "must be above 0 and below 1")


def point_checks(
    model: Model, point: Solution, tol: float, objective_tol: float, *, exact: bool
) -> Iterator[Check]:
    """That x is feasible, and has the objective and the activities that are stated, if they are."""
    assert point.x is not None
    verifier = _Verifier(model, tol, exact)
    yield from verifier.checks(Solution(point.status, x=point.x, activities=point.activities), None)
    if point.objective is not None:
        yield verifier.stated_objective(point.objective, point.x, objective_tol)


class _Verifier(Checklist):
    """Which checks each part of a solution must pass."""

    def __init__(self, model: Model, tol: float, exact: bool) -> None:
        super().__init__(model, tol)
        self._evaluator = rational.ExactEvaluator(model) if exact else Evaluator(model)
        self._dot = rational.dot if exact else np.dot
        self._rounding_bounds = self._errors = np.zeros_like(self._evaluator.lower)

    def checks(self, solution: Solution, solve: Solve | None) -> Iterator[Check]:
        x, duals, n = solution.x, solution.duals, len(self._model.c)
        if x is not None:
            yield self._feasibility(x)
        match solution.certificate:
            case Farkas(y):
                yield from self._farkas(_normalised(y))
            case Ray(d):
                yield from self._ray(_normalised(d))
            case CrossedBounds() as crossed:
                yield self._crossed(crossed)
        if x is not None and duals is not None:
            if self._model.Q is not None:
                yield self._convexity(x, duals, solve)
            yield from self._optimality(solution, x, duals)
            if solution.basis:
                yield from self._basis(solution.basis, x, duals)
        if x is not None and solution.activities is not None:
            values, size = self._evaluator.values(x)
            stated = np.append(x, solution.activities)
            yield self._restated("activities", "activity", stated, values, size)
        if x is not None and duals is not None and solution.reduced_costs is not None:
            values, size = self._evaluator.prices(x, duals)
            stated = np.append(solution.reduced_costs, values[n:])
            yield self._restated("reduced_costs", "reduced cost", stated, values, size)

    def exactly(self, solution: Solution, proof: Exact) -> Iterator[Check]:
        """The fractions prove the status, and the doubles need only be their roundings."""
        from ..linalg.rational.vectors import rounded
        from .rational import RationalModel, findings

        if isinstance(solution.certificate, CrossedBounds):
            yield self._crossed(solution.certificate)
            return
        data, n = RationalModel(self._model), len(self._model.c)
        for name, flaws, fault in findings(data, solution.status, proof):
            if isinstance(flaws, bool):
                yield at_most(name, flaws, 0, fault)
            else:
                yield self._worst(name, np.array(flaws, np.float64), 0, fault)

        def agreement(name: str, true: Sequence[Fraction], *stated: Vector | None) -> Check:
            """What is stated is for the columns, and for the rows."""
            doubles = np.array([rounded(value) for value in true], np.float64)
            parts = zip(stated, np.split(doubles, [n]), strict=True)
            given = np.concatenate([own if part is None else part for part, own in parts])
            return self._restated(name, "exact number", given, doubles, np.abs(doubles))

        if proof.x is not None:
            yield agreement("values", data.values(proof.x), solution.x, solution.activities)
        if proof.duals is not None:
            prices = data.multipliers(data.cost, proof.duals)
            yield agreement("prices", prices, solution.reduced_costs, solution.duals)
        if proof.objective is not None and solution.objective is not None:
            limit = RESTATED_SHARE * self._tol
            yield _objective(solution.objective, rounded(proof.objective), 0, limit)
        if proof.certificate is not None and isinstance(farkas := solution.certificate, Farkas):
            yield agreement(
                "certificate", [Fraction()] * n + [*proof.certificate], None, farkas.rows
            )
        if proof.certificate is not None and isinstance(ray := solution.certificate, Ray):
            yield agreement("certificate", proof.certificate, ray.columns, None)
        if (x := solution.x) is not None and (duals := solution.duals) is not None:
            if solution.residuals:
                yield self._residuals(
                    solution.residuals, self._evaluator.assess(x, duals).residuals
                )
            if solution.basis:
                yield from self._basis(solution.basis, x, duals)

    def rounding(self, solution: Solution, solve: Solve | None) -> Check:
        """Call after the other checks, which gather the rounding bounds.

        Errors within the tolerance are no fault, but a big M can give them any effect. So they
        too are put to the solver, if there is one and it has a verdict.
        """
        fault = "has terms so large that their rounding could hide an error"
        rounding = check = self._worst("rounding", self._rounding_bounds, 1, fault)
        if check.passed:
            check = self._worst("rounding", self._errors, ATTAINABLE, "has a small error")
        if check.passed or solve is None:
            return rounding
        other, error = solve(self._model, self._tol), np.inf
        if rounding.passed and not other.status.is_verdict:
            return rounding
        found = str(other.status)
        if other.status is solution.status:
            error = 0
        if other.status is solution.status is Status.OPTIMAL:
            assert other.objective is not None
            assert solution.objective is not None
            scale = max(abs(other.objective), self._evaluator.scales.objective)
            error = abs(other.objective - solution.objective) / scale
            found = f"an objective of {other.objective:z.15g}"
        fault = f"{check.fault}, and solving the model again gives {found}"
        confirmed = at_most("solved_again", error, AGREEMENT * self._tol, fault)
        return replace(confirmed, kind=check.kind, worst=check.worst)

    def _gather(self, rounding_bounds: Vector) -> None:
        self._rounding_bounds = np.maximum(self._rounding_bounds, rounding_bounds)

    def _feasibility(self, x: Vector) -> Check:
        evaluator, position = self._evaluator, Position(self._evaluator, x)
        values = np.append(x, position.values[len(x) :])
        errors = _unless_overflow(position.errors, position.sizes)
        self._gather(position.rounding_bounds(self._tol))
        self._errors = errors
        if not len(errors):
            return self._worst("primal", errors, self._tol, "")
        at = int(errors.argmax())
        bounds = f"[{evaluator.lower[at]:z.15g}, {evaluator.upper[at]:z.15g}]"
        return self._worst("primal", errors, self._tol, f"is {values[at]:z.15g}, outside {bounds}")

    def _convexity(self, x: Vector, duals: Vector, solve: Solve | None) -> Check:
        model, fault, _, shifts = curvature(self._model)
        is_convex = not fault
        if shifts is not None and solve:
            is_convex = is_nearly_global(model, shifts, x, duals, lambda m: solve(m, self._tol))
        return at_most("convexity", not is_convex, 0, fault)

    def _optimality(self, solution: Solution, x: Vector, duals: Vector) -> Iterator[Check]:
        model, tol = self._model, self._tol
        point = self._evaluator.assess(x, duals)
        self._gather(point.rounding_bounds(tol))
        self._errors = np.maximum(self._errors, point.dual)
        dual = _unless_overflow(point.dual, Evaluator(model).prices(x, duals)[1])
        yield self._worst("dual", dual, tol, "has a dual value of a sign that its bounds forbid")
        fault = "has a dual value, yet is not at the bound that this prices"
        yield self._worst("gap", point.gap, tol, fault, value=point.residuals.gap)
        assert solution.objective is not None
        yield self.stated_objective(solution.objective, x, RESTATED_SHARE * tol)
        if solution.residuals is not None:
            yield self._residuals(solution.residuals, point.residuals)

    def stated_objective(self, stated: float, x: Vector, limit: float) -> Check:
        model = self._model
        terms, factors = np.append(model.c, model.constant), np.append(x, 1.0)
        sizes = np.abs(terms)
        if model.Q is not None:
            pull, pull_sizes = self._evaluator.pull(x)
            terms, factors = np.append(terms, pull / 2), np.append(factors, x)
            sizes = np.append(sizes, pull_sizes / 2)
        objective = float(self._dot(terms, factors))
        # Not over the size of its terms: they may cancel, and the objective is read as it stands.
        rounding = ZERO * float(sizes @ np.abs(factors))
        return _objective(stated, objective, rounding, limit)

    def _residuals(self, stated: Residuals, true: Residuals) -> Check:
        errors = [abs(value - vars(true)[name]) for name, value in vars(stated).items()]
        fault = "the stated residuals are not those of the point"
        return at_most("residuals", np.max(errors), self._tol, fault)

    def _basis(self, basis: Basis, x: Vector, duals: Vector) -> Iterator[Check]:
        words, m = np.append(basis.columns, basis.rows), len(duals)
        basic, limit = words == "basic", restated_limit(self._tol)
        if (count := int(basic.sum())) != m:
            yield at_most("basis", abs(count - m), 0, f"{count} are basic, but there are {m} rows")
        else:
            fault = "is basic, but depends on the others that are: the basis is singular"
            dependent = dependent_variables(self._model, basic).astype(np.float64)
            yield self._worst("basis", dependent, 0, fault)
        errors = basis_errors(self._evaluator, words, x, duals)
        yield self._worst(
            "nonbasic", np.where(basic, 0, errors), limit, "is not where its status says"
        )
        yield self._worst("basic", np.where(basic, errors, 0), limit, "is basic, yet has a price")

    def _farkas(self, y: Vector) -> Iterator[Check]:
        evidence = farkas_evidence(self._evaluator, y)
        if isinstance(self._evaluator, rational.ExactEvaluator):
            evidence = replace(
                evidence, margin=self._evaluator.farkas_margin(y, ~evidence.forbidden)
            )
        self._gather(evidence.rounding_bounds(self._evaluator.scales.primal))
        fault = "lacks the bound that the certificate needs of it"
        yield self._worst("signs", evidence.violations, ZERO, fault)
        yield _margin(evidence, "the certificate's bounds add up to no contradiction")

    def _ray(self, d: Vector) -> Iterator[Check]:
        model, evidence = curvature(self._model).model, ray_evidence(self._evaluator, d)
        margin, size = -model.sign * float(self._dot(model.c, d)), np.abs(model.c) @ np.abs(d)
        evidence = replace(evidence, margin=margin, margin_size=float(size))
        self._gather(evidence.rounding_bounds(self._evaluator.scales.dual))
        yield self._worst("signs", evidence.violations, ZERO, "has a bound that blocks the ray")
        if model.Q is not None:
            pull, sizes = Evaluator(model).pull(d)
            errors = np.abs(pull) / np.where(sizes > 0, sizes, 1)
            yield self._worst("curvature", errors, ZERO, "has a slope that changes along the ray")
        yield _margin(evidence, "the objective does not improve along the ray")

    def _crossed(self, stated: CrossedBounds) -> Check:
        if not (stated.rows or stated.columns):
            return at_most("bounds", 1, 0, "the certificate names no bounds")
        found, n = crossed_bounds(self._model) or CrossedBounds((), ()), len(self._model.c)
        errors = np.zeros_like(self._evaluator.lower)
        errors[list(set(stated.columns) - set(found.columns))] = 1
        errors[n:][list(set(stated.rows) - set(found.rows))] = 1
        return self._worst("bounds", errors, 0, "has bounds that do not cross")


def _objective(stated: float, true: float, rounding: float, limit: float) -> Check:
    error = np.maximum(abs(stated - true) - rounding, 0) / (1 + abs(true))
    fault = f"the objective is stated as {stated:z.15g}, but is {true:z.15g}"
    return at_most("objective", error, limit, fault)


def _margin(evidence: Evidence, fault: str) -> Check:
    passed, value = evidence.has_margin, evidence.margin / (evidence.margin_size or 1)
    return Check("margin", passed, value, evidence.least_margin, fault="" if passed else fault)


def _normalised(v: Vector) -> Vector:
    """Scaled by a power of 2, which is exact, so that no sum overflows."""
    v = np.ldexp(v, -np.frexp(largest(v))[1])
    return np.where(np.abs(v) < UNDERFLOW, 0, v)


def _unless_overflow(errors: Vector, size: Vector) -> Vector:
    """Beside an infinite size any error would vanish."""
    return np.where(np.isfinite(size), errors, np.inf)
