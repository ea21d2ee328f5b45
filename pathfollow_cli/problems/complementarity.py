"""The linear complementarity problem: find x, z >= 0 with z = M x + q and x'z = 0."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.sparse as sp

from ..arrays import Matrix, Vector, largest
from ..continuous import solver
from ..events import Event, Iteration, Listener, Restarted
from ..linalg.kkt.shifted import DefiniteShifted, GeneralShifted
from ..model import Model
from ..options import DEFAULT_MAX_ITER, DEFAULT_TOLERANCE, Options
from ..path.default.kernels import StepKernels
from ..path.default.predictor_corrector import PredictorCorrector
from ..path.loop import follow
from ..path.point import State
from ..runtime.checkpoints import LimitReached, watching
from ..runtime.monitor import Monitor
from ..runtime.threads import serial_blas
from ..solution import Farkas, Status
from ..validation.matrices import as_matrix, private_copy
from .common import FiniteProgress, finite_array
from .lcp_face import Faces
from .lcp_form import Complementarity, LCPForm

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

SOLVED = "solved"
# The path is sure to converge only from a start that is larger than a solution. These are the
# starts, as multiples of the size of q.
FIRST_START, LATER_STARTS = 1e2, (1e6, 1e10, 1.0)
# An x this many times the size of q has lost q to rounding.
DIVERGENCE = 1e15
# Below this multiple of the problem's scale, squared, a smaller μ is no progress.
LEAST_MU = 1e-32
# Nor is it below this multiple of the residual, squared: the iterate has stalled at the boundary.
STALLED_MU = 1e-12
CORRECTORS = 2
UNSOLVED = "found neither a solution nor a proof that there is none; M may not be monotone"


@dataclass(frozen=True, eq=False)
class LCPResult:
    """Unless the problem is infeasible, x and z are the best point that was found."""

    status: str
    """"solved", "infeasible", or a `Status` that is no verdict."""
    x: Vector | None = None
    z: Vector | None = None
    residual: float | None = None
    """The relative error that `tol` bounds."""
    certificate: Vector | None = None
    """If infeasible, y >= 0 with M'y <= 0 and q'y < 0."""
    message: str = ""
    iterations: int = 0
    seconds: float = 0.0


def lcp(
    M: Any,
    q: ArrayLike,
    *,
    tol: float | None = None,
    max_iter: int = DEFAULT_MAX_ITER,
    time_limit: float | None = None,
    threads: int | None = None,
    callback: Listener | None = None,
) -> LCPResult:
    """Find x, z >= 0 with z = M x + q and x'z = 0, for a dense or sparse M.

    The method is meant for a monotone M (x'M x >= 0 for every x), symmetric or not. Any other is
    tried, and a verdict is checked all the same. Wrong shapes, NaN and infinity raise ValueError.
    """
    options = Options(tol=tol, max_iter=max_iter, time_limit=time_limit, threads=threads)
    monitor = Monitor(options, callback)
    q = finite_array("q", q, 1).copy()
    matrix = _square(M, len(q))
    if (q >= 0).all():
        return LCPResult(SOLVED, np.zeros_like(q), q.copy(), 0.0, seconds=monitor.seconds)
    with serial_blas(), np.errstate(all="ignore"), watching(monitor.watch):
        result = _Search(Complementarity(matrix, q), options, monitor).run()
    return replace(result, iterations=monitor.iterations, seconds=monitor.seconds)


def _square(M: Any, n: int) -> Matrix:
    if not sp.issparse(M):
        M = finite_array("M", M, 2)
    if M.shape != (n, n):
        raise ValueError(f"M must be {n} by {n}, to match q, but has shape {M.shape}")
    return private_copy(as_matrix("M", M if sp.issparse(M) else sp.csc_array(M)))


class _Search:
    """The attempts at one problem, and the best point of them all."""

    def __init__(self, problem: Complementarity, options: Options, monitor: Monitor) -> None:
        self._problem, self._options, self._monitor = problem, options, monitor
        self._best = np.zeros_like(problem.q)
        self._error = problem.error(self._best)

    def run(self) -> LCPResult:
        try:
            return self._attempt()
        except LimitReached as stop:
            return self._conclude(stop.status)

    def _attempt(self) -> LCPResult:
        problem, M = self._problem, self._problem.M
        general = GeneralShifted(M, problem.units)
        system: DefiniteShifted | GeneralShifted = general
        if not (M - M.T).count_nonzero() and (M.diagonal() >= 0).all():
            system = DefiniteShifted(M, self._options.threads)
            self._monitor.tell(system.description)
        status = self._follow(system, FIRST_START, cautious=False)
        if self._may_retry(status) and (y := self._certificate()) is not None:
            message = "no x >= 0 has M x + q >= 0"
            return LCPResult(Status.INFEASIBLE, certificate=y, message=message)
        for distance in LATER_STARTS:
            if self._may_retry(status):
                self._monitor.tell(Restarted(f"cautiously, from {distance:g} times the size of q"))
                status = self._follow(general, distance, cautious=True)
        return self._conclude(status)

    def _conclude(self, status: Status) -> LCPResult:
        problem = self._problem
        point = self._best, np.maximum(problem.M @ self._best + problem.q, 0), self._error
        if status is Status.OPTIMAL:
            return LCPResult(SOLVED, *point)
        if limit := self._monitor.limit_reached():
            return LCPResult(limit, *point, message="stopped early, at the best point so far")
        return LCPResult(status, *point, message=UNSOLVED)

    def _may_retry(self, status: Status) -> bool:
        return status in (Status.STALLED, Status.DIVERGED) and not self._monitor.limit_reached()

    def _follow(
        self, system: DefiniteShifted | GeneralShifted, distance: float, *, cautious: bool
    ) -> Status:
        problem, progress = self._problem, FiniteProgress(2)
        form, faces = LCPForm(problem, system), Faces(problem, system)
        tolerance = self._options.tol or DEFAULT_TOLERANCE

        def solves(x: Vector) -> bool:
            if (error := problem.error(x)) < self._error:
                self._best, self._error = x, error
            return self._error <= tolerance

        def stop(state: State) -> Status | None:
            x = state.point.s
            if largest(x / problem.units) > DIVERGENCE * largest(problem.q * problem.units):
                return Status.DIVERGED
            if solves(x) or any(map(solves, faces.guesses(state))):
                return Status.OPTIMAL
            violation = largest(state.primal * problem.units)
            least = LEAST_MU * problem.scale * problem.scale, STALLED_MU * violation * violation
            mu = max(state.average, *least)
            return Status.STALLED if progress.has_stalled(largest(state.primal), mu) else None

        rule = PredictorCorrector(StepKernels(), CORRECTORS, common_step=True, cautious=cautious)
        return follow(form, form.start(distance), rule, stop, self._monitor)

    def _certificate(self) -> Vector | None:
        """A checked proof that no x >= 0 has M x + q >= 0: the only way a monotone LCP fails."""
        problem, options, monitor = self._problem, self._options, self._monitor
        monitor.tell(Restarted("as a linear program: does any x >= 0 have M x + q >= 0?"))
        done, limit = monitor.iterations, options.time_limit

        def relay(event: Event) -> bool:
            if isinstance(event, Iteration):
                event = replace(event, iteration=done + event.iteration)
            monitor.tell(event)
            return monitor.limit_reached() is Status.INTERRUPTED

        left = None if limit is None else max(limit - monitor.seconds, 0)
        # A feasible point is thrown away, so it need not be a vertex.
        options = replace(
            options, max_iter=options.max_iter - done, time_limit=left, crossover="off"
        )
        model = Model(np.zeros_like(problem.q), problem.M, row_lower=-problem.q)
        solution = solver.run(model, options, relay)
        monitor.iterations += solution.iterations
        return solution.certificate.rows if isinstance(solution.certificate, Farkas) else None
