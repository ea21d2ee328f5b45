"""The one place where verdicts are made. Nothing becomes one without its check."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ..arrays import DoubleDouble, Mask, Vector, largest
from ..candidates import Candidate, Kind, Reply, Stop
from ..linalg.rounding import ATTAINABLE, EXACT
from ..model import ContinuousModel
from ..solution import CrossedBounds, Exact, Farkas, Ray, Residuals, Solution, Status, amended
from ._vertex import Vertex
from .basis import RESTATED_ROUNDING, as_solution
from .certificates import LEAST_MARGIN, crossed_bounds, ray_problem
from .optimality import AGREEMENT, Assessment, Evaluator, Position
from .purify import Purified, purify_farkas, purify_ray
from .refined import refined_error

if TYPE_CHECKING:
    from .rational import RationalModel

# A point so far out that it misses a row by this much is worse than a point that meets them all.
FAR_OUT_VIOLATION = 1e-6
# Residuals this small are rounding, and owe nothing to the tolerance.
NEGLIGIBLE = 1e-12
# A backward error this small leaves residuals of 0, since those are net of rounding.
UNSEEN = ATTAINABLE / 2
# A rounding bound below this may be a residual times a large dual, which another step would shrink.
SLIGHT_BOUND = 100

UNCERTAIN = "a point meets the tolerance, but has terms so large that rounding could hide an error"
MESSAGES = {
    Status.ITERATION_LIMIT: "the iteration limit was reached",
    Status.TIME_LIMIT: "the time limit was reached",
    Status.NODE_LIMIT: "the node limit was reached",
    Status.MEMORY_LIMIT: "ran out of memory",
    Status.STALLED: "the iterates stopped improving before they met the tolerance",
    Status.DIVERGED: "the iterates grew without limit, but gave no certificate",
    Status.INTERRUPTED: "the run was interrupted",
}
_NO_POINT = Solution(Status.STALLED)
_NO_RESIDUALS = Residuals(0.0, 0.0, 0.0)


class Checker:
    """Checks candidates on the original model, and keeps the best that it has seen.

    Where rounding could hide an error in a point, it is accepted only from a method that has
    worked with twice the digits: as a settled vertex, or as a refined point.
    """

    def __init__(self, model: ContinuousModel, tol: float, *, needs_vertex: bool = False) -> None:
        self.model, self.tol, self._needs_vertex = model, tol, needs_vertex
        self.evaluator = Evaluator(model)
        self.has_optimum = False
        self.best = _NO_POINT
        self.crossed: CrossedBounds | None = crossed_bounds(model)
        """Bounds that prove the model infeasible by themselves."""
        # Of the best point, polished point, refined point and vertex.
        self._error = self._polished_error = self._refined_error = self._backward_error = np.inf
        self._farkas: Purified | None = None
        self._ray: Vector | None = None

    def check(self, candidate: Candidate) -> Reply:
        kind, x, duals, basic, is_settled = candidate
        match kind:
            case Kind.INTERIOR:
                self._check_point(x, duals)
                return self.standing
            case Kind.POLISHED:
                self._check_polished(x, duals)
                return Reply.EXACT if self._polished_error <= NEGLIGIBLE else self.standing
            case Kind.REFINED:
                is_better = self._check_refined(x, duals)
                is_final = self._refined_error <= EXACT or (self.has_optimum and not is_better)
                return Reply.EXACT if is_final else self.standing
            case Kind.VERTEX:
                self._check_vertex(x, duals, basic, is_settled)
                return Reply.EXACT if self._backward_error <= EXACT else _reply(self.has_vertex)
            case Kind.RAY:
                self._check_ray(x, is_settled)
                return _reply(self._ray is not None)
            case Kind.DUAL_RAY:
                self._check_farkas(duals, is_settled)
                return _reply(self._farkas is not None)

    def conclude(self, stop: Stop, feasibility: Solution | None = None) -> Solution:
        """The solution for a stop. A verdict must have been earned.

        A ray needs a feasible point beside it. `feasibility` is the outcome of the search for one.
        """
        status, message, theory = stop
        solution = self.best
        if status is Status.UNBOUNDED and self._ray is not None and feasibility:
            if feasibility.status is Status.INFEASIBLE:
                return amended(feasibility, theory=theory)
            if feasibility.status.is_verdict:
                point = feasibility.x, feasibility.activities
                solution = Solution(status, None, *point, warnings=feasibility.warnings)
                return amended(solution, certificate=Ray(self._ray), theory=theory)
            status = feasibility.status
            message = f"an improving ray exists, but feasibility is open: {feasibility.message}"
        elif status is Status.INFEASIBLE and self.crossed:
            solution = Solution(status, certificate=self.crossed)
        elif status is Status.INFEASIBLE and self._farkas is not None:
            solution = Solution(status, certificate=Farkas(self._farkas.vector))
        elif status.is_verdict and not (status is Status.OPTIMAL and self.has_optimum):
            raise AssertionError(f"no proof of the status {status}")
        elif status is Status.STALLED and self._error <= self.tol and self.model.Q is not None:
            message = message or UNCERTAIN
        message = message or MESSAGES.get(status, "")
        return amended(solution, status=status, message=message, theory=theory)

    def conclude_exactly(
        self, data: RationalModel, status: Status, exact: Exact, basic: set[int]
    ) -> Solution:
        """The same for an answer in fractions, whose check has no tolerance."""
        from .rational import findings, rounded_solution

        for finding in findings(data, status, exact):
            if np.any(finding.flaws):
                raise AssertionError(f"the exact answer fails its check {finding.name}")
        return rounded_solution(data, self.evaluator, status, exact, basic)

    # What the driver asks about the best candidate.

    @property
    def standing(self) -> Reply:
        if self.has_optimum or not self._error <= self.tol:
            return _reply(self.has_optimum)
        return Reply.NEARLY_CERTAIN if self.rounding_bound < SLIGHT_BOUND else Reply.UNCERTAIN

    @property
    def has_vertex(self) -> bool:
        return self.best.basis is not None

    @property
    def rounding_bound(self) -> float:
        """Above 1 if rounding could hide an error in the best point."""
        x, duals = self.best.x, self.best.duals
        assert x is not None
        assert duals is not None
        return largest(self.evaluator.assess(x, duals).rounding_bounds(self.tol))

    @property
    def is_strict(self) -> bool:
        """Whether the verdict so far owes nothing to the tolerance, so that every method has it."""
        if self._farkas is not None:
            evidence = self._farkas.evidence
            is_sure = evidence.rounding_bounds(self.evaluator.scales.primal).max() <= 1
            return bool(is_sure) and evidence.exceeds_tolerance
        residuals = self.best.residuals
        is_near = self.has_vertex and residuals is not None and residuals.worst <= NEGLIGIBLE
        return is_near and self._backward_error <= NEGLIGIBLE

    def annotate(self, **notes: object) -> None:
        """Attach warnings, or the data for a hot start, to the best point."""
        assert notes.keys() <= {"warnings", "memory"}
        self.best = amended(self.best, **notes)

    def withdraw_vertex(self) -> None:
        """It stays the best point, but is no optimum."""
        self.best, self.has_optimum = amended(self.best, basis=None), False
        self._error = self._backward_error = np.inf

    def prefer(self, interior: Solution) -> None:
        """Go back to an earlier optimum, if the vertex bears it out."""
        if self._agree(self.best, interior) and not self._is_far_out(interior):
            self.best = interior

    # The check of each kind of candidate.

    def _check_point(self, x: Vector, duals: Vector) -> None:
        solution, assessment = self._assess(x, duals)
        error = assessment.residuals.worst
        is_optimal = error <= self.tol and self._is_certain(assessment)
        if is_optimal or (error < self._error and not self.has_optimum):
            self._error, self.best, self.has_optimum = error, solution, is_optimal

    def _check_polished(self, x: Vector, duals: Vector) -> None:
        solution, assessment = self._assess(x, duals)
        error = assessment.residuals.worst
        if not error <= min(self.tol, self._polished_error):
            return
        if self.has_optimum or self._is_certain(assessment):
            self._keep_polished(solution, assessment)
        elif not self._check_refined(np.outer([1, 0], x), np.outer([1, 0], duals)):
            return  # Even sums with twice the digits do not bear it out.
        self._polished_error = error

    def _check_refined(self, x: DoubleDouble, duals: DoubleDouble) -> bool:
        """Returns whether it is optimal, with at most half the error of any earlier one."""
        objective, error = refined_error(self.evaluator, x, duals)
        if not error <= min(self.tol, self._refined_error / 2):
            return False
        n, scales = x.shape[1], self.evaluator.scales
        for noise in (ATTAINABLE, 0):  # An entry that should be 0 is only approached.
            solution, assessment = self._assess(
                np.where(np.abs(x[0]) > noise * scales.primal.units[:n], x[0], 0),
                np.where(np.abs(duals[0]) > noise * scales.dual.units[n:], duals[0], 0),
            )
            if assessment.residuals.worst <= self.tol:
                self._keep_polished(amended(solution, objective=objective + 0.0), assessment)
                self._refined_error = error
                return True
        return False

    def _check_vertex(self, x: Vector, duals: Vector, basic: Mask | None, is_settled: bool) -> None:
        """Keeps the point if it is optimal, is the vertex at which these variables are basic, and
        is the most exact one yet. Rather than one that is far out, keeps an interior optimum.
        """
        model, vertex = self.model, Vertex(self.model, x, duals)
        if basic is None or not (error := vertex.backward_error) < self._backward_error:
            return
        if error <= (UNSEEN if is_settled else EXACT):
            size = abs(vertex.objective + model.constant)
            if vertex.gap and size < 1:
                size = max(size, self.evaluator.scales.objective)
            residuals = Residuals(0.0, 0.0, vertex.gap and vertex.gap / size)
        else:
            assessment = self._assess(x, duals)[1]
            residuals = assessment.residuals
            if not (is_settled or self.has_optimum or self._is_certain(assessment)):
                return
        solution = as_solution(model, vertex, basic, residuals, self.tol)
        if solution is None or not residuals.worst <= self.tol:
            return
        is_optional = self.has_optimum and not self._needs_vertex
        if not (is_optional and self._is_far_out(solution) and self._agree(solution, self.best)):
            self._backward_error, self.best, self.has_optimum = error, solution, True

    def _check_farkas(self, duals: Vector, is_settled: bool) -> None:
        found = purify_farkas(self.evaluator, self.model.sign * duals)
        units = self.evaluator.scales.primal
        if found and (is_settled or found.evidence.rounding_bounds(units).max() <= 1):
            self._farkas = found

    def _check_ray(self, x: Vector, is_settled: bool) -> None:
        evaluator = self.evaluator if self.model.Q is None else Evaluator(ray_problem(self.model))
        found, units = purify_ray(evaluator, x), evaluator.scales.dual
        if found and (is_settled or found.evidence.rounding_bounds(units).max() <= 1):
            self._ray = found.vector

    def _assess(self, x: Vector, duals: Vector) -> tuple[Solution, Assessment]:
        x, duals = self.evaluator.within_bounds(x), self.evaluator.with_allowed_signs(duals)
        assessment, n = self.evaluator.assess(x, duals), len(x)
        solution = amended(
            _NO_POINT,
            objective=assessment.objective + 0.0,  # Adding 0 turns -0 into 0.
            x=x + 0.0,
            activities=assessment.position.values[n:] + 0.0,
            duals=duals + 0.0,
            reduced_costs=assessment.multipliers[:n] + 0.0,
            residuals=assessment.residuals,
        )
        return solution, assessment

    def _keep_polished(self, solution: Solution, assessment: Assessment) -> None:
        n = len(self.model.c)
        prices, sizes = assessment.multipliers[:n], assessment.multiplier_sizes[:n]
        prices = np.where(np.abs(prices) <= RESTATED_ROUNDING * sizes, 0.0, prices)
        self.best = amended(solution, reduced_costs=prices)
        self._error, self.has_optimum = assessment.residuals.worst, True

    def _is_certain(self, assessment: Assessment) -> bool:
        return largest(assessment.rounding_bounds(self.tol)) <= 1

    def _is_far_out(self, solution: Solution) -> bool:
        """Whether the rounding of x makes it miss a row."""
        assert solution.x is not None
        position = Position(self.evaluator, solution.x)
        return largest(position.violations / position.scales) > max(self.tol, FAR_OUT_VIOLATION)

    def _agree(self, vertex: Solution, other: Solution) -> bool:
        assert vertex.x is not None
        right, found = vertex.objective or 0, other.objective or 0
        is_zero = abs(right) <= LEAST_MARGIN * (np.abs(self.model.c) @ np.abs(vertex.x))
        scale = self.evaluator.scales.objective if is_zero else abs(right)
        return bool(abs(found - right) <= AGREEMENT * self.tol * scale)


def exact_optimum(model: ContinuousModel, x: Vector, duals: Vector, basic: Mask) -> Solution | None:
    """The verdict of a `Checker` on a settled vertex with no residuals, without the time that it
    takes to set one up. None says only that a `Checker` is needed. No bounds may cross.
    """
    vertex = Vertex(model, x, duals)
    size = abs(vertex.objective + model.constant)
    if not (vertex.backward_error <= UNSEEN and vertex.gap <= NEGLIGIBLE * size):
        return None
    residuals = Residuals(0.0, 0.0, vertex.gap / size) if vertex.gap else _NO_RESIDUALS
    return as_solution(model, vertex, basic, residuals, NEGLIGIBLE)


def _reply(is_accepted: bool) -> Reply:
    return Reply.ACCEPTED if is_accepted else Reply.REJECTED
