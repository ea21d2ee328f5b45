"""The best solution, and the check on the original model that a point must pass to become it."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..arrays import Vector, largest
from ..continuous import solver
from ..events import Event, Working
from ..linalg.rounding import ROUNDING
from ..model import Model
from ..options import ABSOLUTE_GAP, Options
from ..proof.discrete import discrete_faults, fixed_model
from ..proof.optimality import Evaluator, Position
from ..runtime.checkpoints import LimitReached
from ..runtime.monitor import Monitor
from ..solution import Ray, Solution, Status
from ._shared import Verdict

# A point that is this near to its rounding, and to every row, need not be solved for again.
EXACT = 1e-9
# Data with few digits can leave a model no exact solution, so a row may be missed by this much,
# both absolutely and beside its residual scale.
FEASIBILITY = 1e-6
# With no more entries than this, the simplex method is quicker than the barrier.
SMALL = 20_000
# The counted nanoseconds of a check, and of solving for the continuous part: in all, and per entry.
CHECK_WORK, COMPLETION_WORK = (3e5, 30), (2e6, 1000)


class Unbounded(Exception):  # An outcome, which unwinds the search from any depth.
    def __init__(self, x: Vector, ray: Vector) -> None:
        self.x, self.ray = x, ray


class Incumbent:
    """Its objective is the one that is minimised, with the constant."""

    def __init__(
        self, model: Model, options: Options, monitor: Monitor, announce: Callable[[str], None]
    ) -> None:
        self.model, self._options, self._monitor, self._announce = model, options, monitor, announce
        self.objective = math.inf
        self.x: Vector | None = None
        self.work, self._source = 0.0, ""
        self._is_discrete = np.zeros(len(model.c), np.bool_) | (
            model.integer is not None and model.integer
        )
        self._last: tuple[bytes, Verdict] | None = None

    def good_enough(self, share: float = 1) -> float:
        """A bound at which this share of the gap is left, with a little to spare."""
        if self.x is None:
            return math.inf
        gap = max(share * min(self._options.gap, 1) * abs(self.objective), ABSOLUTE_GAP)
        return self.objective - 0.999 * gap

    def adopt(self, other: Incumbent) -> bool:
        """Its solution, which has passed the same check, if that is better."""
        if is_better := other.objective < self.objective:
            self.objective, self.x, self._source = other.objective, other.x, other._source
            self._announce(self._source)
        return is_better

    def offer(self, point: Vector, source: str, is_optimal: bool) -> Verdict:
        """Round the point, solve for its continuous part unless that `is_optimal`, and check it.

        Any values beyond the model's columns are ignored.
        """
        point = point[: len(self.model.c)]
        self.work += CHECK_WORK[0] + CHECK_WORK[1] * self.model.A.nnz
        x = self._rounded(point)
        fixed = fixed_model(self.model, x)
        position = Position(Evaluator(fixed), x)
        violation = max(largest(position.violations), position.primal.worst)
        is_exact = position.primal.worst <= EXACT and largest(x - point) <= EXACT
        # The usual allowance for rounding would let a big M hide a whole unit.
        is_exact &= bool((position.violations <= FEASIBILITY + ROUNDING * position.sizes).all())
        if (is_optimal and is_exact) or (self._is_discrete.all() and is_exact):
            return self._take(position.x + 0.0, source)
        key = fixed.lower.tobytes() + fixed.upper.tobytes()
        if self._last is None or self._last[0] != key:
            self._last = key, self._complete(fixed, source)
        if self._last[1] is not Verdict.ACCEPTED and violation <= FEASIBILITY:
            return self._take(position.x + 0.0, source)
        return self._last[1]

    def solve_aside(self, model: Model, options: Options) -> Solution:
        """A linear program, within the limits of the search and unseen by its listener."""
        if model.A.nnz <= SMALL and options.crossover != "off" and options.linear_solver == "auto":
            options = replace(options, method="simplex")
        solution = solver.run(model, options, self.relay)
        if solution.status is Status.INTERRUPTED:
            raise LimitReached(self._monitor.must_stop() or Status.INTERRUPTED)
        return solution

    def relay(self, event: Event) -> bool:
        """The listener of a solve on the side, which passes on only that work is under way."""
        self._monitor.tell(event if isinstance(event, Working) else Working("solving", None))
        return self._monitor.must_stop() is not None

    def _rounded(self, point: Vector) -> Vector:
        model = self.model
        x = np.where(self._is_discrete, np.rint(point), point)
        if (semi := model.semicontinuous) is not None:
            inside = np.minimum(np.maximum(x, model.lower), model.upper)
            x[semi & ((np.abs(x) < np.abs(x - inside)) | (model.lower > model.upper))] = 0
        for each in model.sos:
            members = np.array(each.columns, np.intp)
            if len(members) > each.kind:
                first = np.convolve(np.abs(x[members]), np.ones(each.kind), "valid").argmax()
                x[members[:first]] = x[members[first + each.kind :]] = 0
        return x + 0.0

    def _complete(self, fixed: Model, source: str) -> Verdict:
        self.work += COMPLETION_WORK[0] + COMPLETION_WORK[1] * fixed.A.nnz
        solution = self.solve_aside(fixed, Options(threads=self._options.threads))
        if isinstance(solution.certificate, Ray) and solution.x is not None:
            raise Unbounded(solution.x, solution.certificate.columns)
        if solution.status is Status.OPTIMAL and solution.x is not None:
            return self._take(solution.x, source)
        return Verdict.REFUTED if solution.status is Status.INFEASIBLE else Verdict.REJECTED

    def _take(self, x: Vector, source: str) -> Verdict:
        model = self.model
        if next(discrete_faults(model, x), None):
            return Verdict.REJECTED
        if (objective := model.sign * (float(model.c @ x) + model.constant)) < self.objective:
            self.objective, self.x, self._source = objective, x, source
            self._announce(source)
        return Verdict.ACCEPTED
