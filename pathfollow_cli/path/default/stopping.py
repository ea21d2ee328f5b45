"""When the default method stops. It proposes answers; only a `Judge` accepts one."""

from __future__ import annotations

import math
from typing import Protocol

from ...solution import Status
from ..point import Point, State
from ..progress import Progress
from .regularized import Scales
from .scaled import Surveyed, surveyed

# A run has stalled when, for this many iterations, no error has fallen by this factor.
PATIENCE, PROGRESS = 11, 0.9
# A quadratic program gets longer, as no simplex method can take over.
LONG_PATIENCE = 40
# An error this far below the tolerance is no longer what holds the answer back.
AMPLY_MET = 1e-4
# With γ this far below the tolerance, the iterate is on the boundary and can no longer move.
COLLAPSED = 1e-18
# Residuals are relative to the expected scale, or to this fraction of an iterate that outgrows it.
ITERATE_SHARE = 1e-4
# An iterate is proposed as a ray when its error as one falls below the first of these, again at
# each further fall by the second, and no more below the third.
RAY_FIRST, RAY_AGAIN, RAY_LAST = 1e-5, 1e-2, 1e-22
# Along a ray, one objective outruns the other by at least this factor.
OUTRUN = 10


class Judge(Protocol):
    """Checks on the original model."""

    def is_optimal(self, point: Point) -> bool: ...

    def proves_infeasible(self, point: Point) -> bool: ...

    def proves_dual_infeasible(self, point: Point) -> bool: ...


class Convergence:
    """Optimal when the scaled problem's errors are within the tolerance, and the judge agrees.

    The first test is blind to the model's units, so it guards a model whose data are all tiny.
    UNBOUNDED here means only that there is a ray: feasibility is still to be shown.
    """

    def __init__(
        self, scales: Scales, tol: float, judge: Judge, is_quadratic: bool = False
    ) -> None:
        self._is_quadratic = is_quadratic
        self._scales, self._tol, self._judge = scales, tol, judge
        self.forget_progress()
        self._ray_thresholds = {Status.INFEASIBLE: RAY_FIRST, Status.UNBOUNDED: RAY_FIRST}
        self.least_error = math.inf
        self.best: Point | None = None
        self.last: Point | None = None
        """The last point with finite errors."""
        self.previous: Point | None = None
        """The one before it, for a quadratic program."""

    def forget_progress(self) -> None:
        self._progress = Progress(5, LONG_PATIENCE if self._is_quadratic else PATIENCE, PROGRESS)

    def __call__(self, state: State) -> Status | None:
        state = surveyed(state)
        point, norms, scales = state.point, state.summary, self._scales
        primal, dual = max(norms.primal.largest, norms.bound.largest), norms.dual.largest
        errors = (
            primal / max(scales.primal, ITERATE_SHARE * norms.x.largest),
            dual / max(scales.dual, ITERATE_SHARE * norms.y.largest),
            state.gamma / scales.objective(state.objective),
        )
        if not math.isfinite(sum(errors)):
            return Status.DIVERGED
        self.previous, self.last = self.last if self._is_quadratic else None, point
        if max(errors) < self.least_error:
            self.least_error, self.best = max(errors), point
        if max(errors) <= self._tol and self._judge.is_optimal(point):
            self.best = point
            return Status.OPTIMAL

        ray_errors = self._ray_errors(state, primal, dual)
        proofs = self._judge.proves_infeasible, self._judge.proves_dual_infeasible
        for status, error, proves in zip(self._ray_thresholds, ray_errors, proofs, strict=True):
            if error < self._ray_thresholds[status]:
                self._ray_thresholds[status] = RAY_AGAIN * error
                if proves(point):
                    return status
        if min(ray_errors) < RAY_LAST:
            return Status.DIVERGED
        if errors[2] < COLLAPSED * self._tol and len(point.s):
            return Status.STALLED

        unmet = [
            size if error > AMPLY_MET * self._tol else math.inf
            for size, error in zip((primal, dual, state.gamma), errors, strict=True)
        ]
        return Status.STALLED if self._progress.has_stalled(*unmet, *ray_errors) else None

    def _ray_errors(self, state: Surveyed, primal: float, dual: float) -> tuple[float, float]:
        """How nearly the point solves  A'y + E'z = 0, b'y + h'z > 0,  and  Ax = 0, c'x < 0;
        each with Qx = 0.
        """
        scales, curvature = self._scales, abs(state.curvature)
        rise, fall = state.summary.dual_value, -state.summary.cost
        return (
            ((scales.dual + dual) * scales.primal + curvature) / rise
            if rise > OUTRUN * max(-fall, 0)
            else math.inf,
            ((scales.primal + primal) * scales.dual + curvature) / fall
            if fall > OUTRUN * max(-rise, 0)
            else math.inf,
        )
