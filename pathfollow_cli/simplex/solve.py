"""One solve of a `LinearProgram`, steered from Python: the limits act, and rays go to the check."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..arrays import Mask, Vector
from ..candidates import Candidate, Check, Kind, Reply, far_along
from ..events import Pivoting
from ..linalg.sparse.matrix_scaling import MatrixScaling
from ..model import ContinuousModel
from ..solution import Status
from . import _units
from ._lp import LinearProgram
from ._tableau import Outcome
from .work_limit import Stopped, WorkLimit

# The tolerance at the end of a solve, in the scaled model.
FINE = 1e-9
# After refinement, a basic value this near its bound, or a dual this near 0, is taken to be there.
NOISE = 1e-12


class Guess(NamedTuple):
    """A point in the model's own units and sense."""

    x: Vector
    duals: Vector
    basic: Mask | None = None
    """For each column and then each row, if the point is a vertex."""


def new_program(scaling: MatrixScaling) -> LinearProgram:
    """At the basis of logicals. It has the matrix, and no other data yet."""
    lp, units = LinearProgram(), scaling.scales[0]
    lp.take_matrix(scaling.A, np.full(len(units), -1, np.int32), units)
    return lp


class Simplex:
    """The program must have the model's matrix. With no check, there is known to be an optimum.

    A warm solve rests on updated factors and values until it first finds an optimum.
    """

    def __init__(
        self,
        model: ContinuousModel,
        lp: LinearProgram,
        work_limit: WorkLimit,
        check: Check | None,
        *,
        is_warm: bool = False,
    ) -> None:
        self.model, self.lp, self.tableau = model, lp, lp.tableau
        self.work_limit, self.check = work_limit, check
        self._refinements = 1 if is_warm else 2
        _units.take_data(lp, model)
        lp.begin(is_warm)

    def optimize(self, tolerance: float | None) -> Status:
        """With no tolerance it starts from the logicals. A ray counts if the check accepts it."""
        lp = self.lp
        lp.start(tolerance)
        while (outcome := self.work_limit.run(self.tableau, lp.run, self._report)) != Outcome.DONE:
            if outcome == Outcome.STALLED:
                raise Stopped(Status.STALLED, "the pivots made no progress")
            if status := self._offer_ray(is_dual=outcome == Outcome.DUAL_RAY):
                return status
            if not lp.reject_ray():
                raise Stopped(Status.STALLED, "the simplex method found no pivot and no proof")
        lp.distrust_updates()
        return Status.OPTIMAL

    def vertex(self, noise: float = NOISE) -> Guess:
        """The basic solution, as exact as doubles allow."""
        _units.refine(self.lp, self._refinements)
        self._refinements = 2
        return Guess(*_units.point(self.lp, noise))

    def last_point(self) -> Guess:
        """The values as they stand. Unlike `vertex`, this needs no factors."""
        return Guess(*_units.point(self.lp, 0))

    def _offer_ray(self, *, is_dual: bool) -> Status | None:
        m, n = self.model.A.shape
        x = np.zeros(n) if is_dual else far_along(_units.ray(self.lp))
        duals = far_along(_units.dual_ray(self.lp)) if is_dual else np.zeros(m)
        ray = Candidate(Kind.DUAL_RAY if is_dual else Kind.RAY, x, duals, is_settled=True)
        if self.check and self.check(ray) is Reply.ACCEPTED:
            return Status.INFEASIBLE if is_dual else Status.UNBOUNDED
        return None

    def _report(self, pivots: int) -> Pivoting:
        return Pivoting(self.lp.stage, pivots, _units.objective(self.lp) + self.model.constant)
