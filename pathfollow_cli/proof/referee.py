"""Turning points into solutions. Nothing becomes a verdict here without its check."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Mask, Vector
from ..model import Model
from ..solution import Farkas, Ray, Solution, Status
from .basis import as_vertex
from .optimality import Inspector
from .purify import purify_farkas, purify_ray

MESSAGES = {
    Status.ITERATION_LIMIT: "the iteration limit was reached",
    Status.TIME_LIMIT: "the time limit was reached",
    Status.STALLED: "the iterates stopped improving before they met the tolerance",
    Status.DIVERGED: "the iterates grew without limit, but gave no certificate",
    Status.INTERRUPTED: "the run was interrupted",
}


class Referee:
    """Checks candidate answers on the original model, and keeps the best that it has seen."""

    def __init__(self, model: Model, tol: float) -> None:
        self.model, self.tol = model, tol
        self._inspector = Inspector(model)
        self._error = np.inf
        self._best = Solution(Status.STALLED)
        self._farkas: Vector | None = None
        self._ray: Vector | None = None

    @property
    def has_optimum(self) -> bool:
        return self._error <= self.tol

    @property
    def has_vertex(self) -> bool:
        return self._best.basis is not None

    @property
    def best(self) -> Solution:
        return self._best

    def offer_point(self, x: Vector, duals: Vector) -> bool:
        """Whether the point is optimal."""
        solution, error = self._assess(x, duals)
        if error < self._error or error <= self.tol:
            self._error, self._best = error, solution
        return error <= self.tol

    def offer_vertex(self, x: Vector, duals: Vector, basic: Mask | None) -> bool:
        """Whether the point is optimal, and is the vertex at which these variables are basic."""
        solution, error = self._assess(x, duals)
        if basic is None or not error <= self.tol:
            return False
        if vertex := as_vertex(self._inspector, solution, basic, self.tol):
            self._error, self._best = error, vertex
        return vertex is not None

    def _assess(self, x: Vector, duals: Vector) -> tuple[Solution, float]:
        # A dual of the wrong sign, however small, could be hiding a tiny cost.
        model = self.model
        facing = np.where(model.sign * duals > 0, model.row_lower, model.row_upper)
        duals = np.where(np.isinf(facing), 0, duals)
        assessment, n = self._inspector.assess(x, duals), len(x)
        solution = Solution(
            Status.STALLED,
            assessment.objective + 0.0,  # Adding 0 turns -0 into 0.
            x + 0.0,
            assessment.values[n:] + 0.0,
            duals + 0.0,
            assessment.multipliers[:n] + 0.0,
            assessment.residuals,
        )
        return solution, assessment.residuals.worst

    def offer_farkas(self, duals: Vector) -> bool:
        """Whether duals that grow in this direction lead to a proof of infeasibility."""
        self._farkas = purify_farkas(self._inspector, self.model.sign * duals)
        return self._farkas is not None

    def offer_ray(self, x: Vector) -> bool:
        """Whether this direction leads to an improving ray."""
        self._ray = purify_ray(self._inspector, x)
        return self._ray is not None

    def conclude(self, status: Status, message: str = "") -> Solution:
        """The solution for any status but UNBOUNDED. A verdict must have been earned."""
        if status is Status.INFEASIBLE and self._farkas is not None:
            return Solution(status, certificate=Farkas(self._farkas))
        if status.is_verdict and not (status is Status.OPTIMAL and self.has_optimum):
            raise AssertionError(f"no proof of the status {status}")
        return replace(self._best, status=status, message=message or MESSAGES.get(status, ""))

    def conclude_with_ray(self, feasibility: Solution) -> Solution:
        """Given a ray, the solution that follows from solving the model with no objective."""
        assert self._ray is not None
        if feasibility.status is Status.OPTIMAL:
            x, activities = feasibility.x, feasibility.activities
            return Solution(
                Status.UNBOUNDED, x=x, activities=activities, certificate=Ray(self._ray)
            )
        if feasibility.status is Status.INFEASIBLE:
            return feasibility
        message = f"an improving ray exists, but feasibility is open: {feasibility.message}"
        return self.conclude(feasibility.status, message)
