"""Turning points into solutions. Nothing becomes a verdict here without its check."""

from __future__ import annotations

import numpy as np

from ..arrays import DoubleDouble, Mask, Vector, largest
from ..linalg.sparse.matrix_scaling import MatrixScaling
from ..model import Model
from ..solution import Farkas, Ray, Solution, Status, amended
from .basis import RESTATED_ROUNDING, as_vertex
from .certificates import LEAST_MARGIN, ray_problem
from .optimality import AGREEMENT, Assessment, Evaluator, Position
from .purify import Purified, purify_farkas, purify_ray
from .refined import refined_error
from .rounding import EXCUSED

# A vertex with this backward error is as exact as doubles can make it.
EXACT = 2e-15
# A point so far out that it misses a row by this much is worse than a point that meets them all.
SPOILT = 1e-6
# Residuals this small are rounding, and not something that was forgiven.
CLEAR_CUT = 1e-12

IN_DOUBT = "a point meets the tolerance, but has terms so large that rounding could hide an error"
MESSAGES = {
    Status.ITERATION_LIMIT: "the iteration limit was reached",
    Status.TIME_LIMIT: "the time limit was reached",
    Status.STALLED: "the iterates stopped improving before they met the tolerance",
    Status.DIVERGED: "the iterates grew without limit, but gave no certificate",
    Status.INTERRUPTED: "the run was interrupted",
}
_NO_POINT = Solution(Status.STALLED)


class Checker:
    """Checks candidate answers on the original model, and keeps the best that it has seen.

    One that is in doubt is accepted only from a basis, whose solution the simplex method has
    refined to twice the digits.
    """

    def __init__(
        self,
        model: Model,
        tol: float,
        *,
        needs_vertex: bool = False,
        scaling: MatrixScaling | None = None,
    ) -> None:
        self.model, self.tol, self._needs_vertex = model, tol, needs_vertex
        self.evaluator = Evaluator(model, scaling)
        self.has_optimum = False
        self.best = _NO_POINT
        self.backward_error = np.inf
        """That of the best vertex."""
        self._error = self._polished_error = self._refined_error = np.inf
        self._farkas: Purified | None = None
        self._ray: Vector | None = None

    @property
    def has_candidate(self) -> bool:
        """Whether the best point is within the tolerance, be it in doubt or not."""
        return self._error <= self.tol

    @property
    def has_vertex(self) -> bool:
        return self.best.basis is not None

    @property
    def doubt(self) -> float:
        """Above 1 if rounding could hide an error in the best point."""
        x, duals = self.best.x, self.best.duals
        assert x is not None
        assert duals is not None
        return largest(self.evaluator.assess(x, duals).rounding_bounds(self.tol))

    @property
    def is_clear_cut(self) -> bool:
        """Whether the verdict so far owes nothing to the tolerance, so that every route has it."""
        if self._farkas is not None:
            evidence = self._farkas.evidence
            is_sure = evidence.rounding_bounds(self.evaluator.scales.primal).max() <= 1
            return bool(is_sure) and evidence.exceeds_tolerance
        residuals = self.best.residuals
        is_near = self.has_vertex and residuals is not None and residuals.worst <= CLEAR_CUT
        return is_near and self.backward_error <= CLEAR_CUT

    def warn(self, warning: str) -> None:
        self.best = amended(self.best, warnings=(*self.best.warnings, warning))

    def offer_point(self, x: Vector, duals: Vector) -> bool:
        """Whether the point is optimal, beyond doubt."""
        solution, assessment = self._assess(x, duals)
        error = assessment.residuals.worst
        is_optimal = error <= self.tol and largest(assessment.rounding_bounds(self.tol)) <= 1
        if is_optimal or (error < self._error and not self.has_optimum):
            self._error, self.best, self.has_optimum = error, solution, is_optimal
        return is_optimal

    def offer_polished(self, x: Vector, duals: Vector) -> bool:
        """Keeps an optimum of a quadratic program, unless another such was nearer. Returns whether
        it is exact to rounding.
        """
        solution, assessment = self._assess(x, duals)
        error = assessment.residuals.worst
        if not error <= min(self.tol, self._polished_error):
            return False
        if not self.has_optimum and largest(assessment.rounding_bounds(self.tol)) > 1:
            return False
        self._keep_polished(solution, assessment)
        self._polished_error = error
        return error <= CLEAR_CUT

    def offer_refined(self, x: DoubleDouble, duals: DoubleDouble) -> bool:
        """Keeps an optimum of a quadratic program that has twice the digits, which leave no doubt.
        Returns whether more refinement would be of no use.
        """
        objective, error = refined_error(self.evaluator, x, duals)
        if not error <= min(self.tol, self._refined_error / 2):
            return self.has_optimum
        n, scales = x.shape[1], self.evaluator.scales
        for noise in (EXCUSED, 0):  # An entry that should be 0 is only approached.
            solution, assessment = self._assess(
                np.where(np.abs(x[0]) > noise * scales.primal.units[:n], x[0], 0),
                np.where(np.abs(duals[0]) > noise * scales.dual.units[n:], duals[0], 0),
            )
            if assessment.residuals.worst <= self.tol:
                self._keep_polished(amended(solution, objective=objective + 0.0), assessment)
                self._refined_error = error
                break
        return self._refined_error <= EXACT

    def _keep_polished(self, solution: Solution, assessment: Assessment) -> None:
        n = len(self.model.c)
        prices, sizes = assessment.multipliers[:n], assessment.multiplier_sizes[:n]
        prices = np.where(np.abs(prices) <= RESTATED_ROUNDING * sizes, 0.0, prices)
        self.best = amended(solution, reduced_costs=prices)
        self._error, self.has_optimum = assessment.residuals.worst, True

    def offer_vertex(
        self, x: Vector, duals: Vector, basic: Mask | None, *, is_settled: bool = False
    ) -> None:
        """Keeps the point if it is optimal, is the vertex at which these variables are basic, and
        is the most exact one yet. Rather than one that rounding has spoilt, keeps an interior one.

        A doubt is lifted by an earlier optimum, or if the point `is_settled`: the simplex method
        finds no fault in it beyond rounding.
        """
        solution, assessment = self._assess(x, duals)
        if basic is None or not assessment.residuals.worst <= self.tol:
            return
        if (error := assessment.backward_error()) >= self.backward_error:
            return
        is_borne_out = is_settled or self.has_optimum or error <= EXACT
        if not is_borne_out and largest(assessment.rounding_bounds(self.tol)) > 1:
            return
        is_optional = self.has_optimum and not self._needs_vertex
        if (
            is_optional
            and self._is_spoilt(assessment.position)
            and self._agree(solution, self.best)
        ):
            return
        if vertex := as_vertex(self.evaluator, solution, assessment, basic, self.tol):
            self.backward_error, self.best, self.has_optimum = error, vertex, True

    def withdraw_vertex(self) -> None:
        """It stays the best point, but is no optimum."""
        self.best, self.has_optimum = amended(self.best, basis=None), False
        self._error = self.backward_error = np.inf

    def prefer(self, interior: Solution) -> None:
        """Go back to an earlier optimum, if the vertex bears it out."""
        assert interior.x is not None
        if self._agree(self.best, interior) and not self._is_spoilt(
            Position(self.evaluator, interior.x)
        ):
            self.best = interior

    def _agree(self, vertex: Solution, other: Solution) -> bool:
        assert vertex.x is not None
        right, found = vertex.objective or 0, other.objective or 0
        is_zero = abs(right) <= LEAST_MARGIN * (np.abs(self.model.c) @ np.abs(vertex.x))
        scale = self.evaluator.scales.objective if is_zero else abs(right)
        return bool(abs(found - right) <= AGREEMENT * self.tol * scale)

    def _is_spoilt(self, position: Position) -> bool:
        """Whether the point is so far out that rounding makes it miss a row."""
        return largest(position.violations / position.scales) > max(self.tol, SPOILT)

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

    def offer_farkas(self, duals: Vector, *, is_basic: bool = False) -> bool:
        """Whether duals that grow in this direction lead to a proof of infeasibility."""
        evaluator = self.evaluator
        found = purify_farkas(evaluator, self.model.sign * duals)
        if found and (
            is_basic or found.evidence.rounding_bounds(evaluator.scales.primal).max() <= 1
        ):
            self._farkas = found
        return self._farkas is not None

    def offer_ray(self, x: Vector, *, is_basic: bool = False) -> bool:
        """Whether this direction leads to an improving ray."""
        evaluator = self.evaluator if self.model.Q is None else Evaluator(ray_problem(self.model))
        found = purify_ray(evaluator, x)
        if found and (is_basic or found.evidence.rounding_bounds(evaluator.scales.dual).max() <= 1):
            self._ray = found.vector
        return self._ray is not None

    def conclude(self, status: Status, message: str = "") -> Solution:
        """The solution for any status but UNBOUNDED. A verdict must have been earned."""
        if status is Status.INFEASIBLE and self._farkas is not None:
            return Solution(status, certificate=Farkas(self._farkas.vector))
        if status.is_verdict and not (status is Status.OPTIMAL and self.has_optimum):
            raise AssertionError(f"no proof of the status {status}")
        if status is Status.STALLED and self.has_candidate and self.model.Q is not None:
            message = message or IN_DOUBT
        return amended(self.best, status=status, message=message or MESSAGES.get(status, ""))

    def conclude_with_ray(self, feasibility: Solution) -> Solution:
        """Given a ray, the solution that follows from solving the model with no objective."""
        assert self._ray is not None
        if feasibility.status is Status.OPTIMAL:
            x, activities = feasibility.x, feasibility.activities
            return Solution(
                Status.UNBOUNDED,
                x=x,
                activities=activities,
                certificate=Ray(self._ray),
                warnings=feasibility.warnings,
            )
        if feasibility.status is Status.INFEASIBLE:
            return feasibility
        message = f"an improving ray exists, but feasibility is open: {feasibility.message}"
        return self.conclude(feasibility.status, message)
