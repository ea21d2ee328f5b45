"""The barrier method: Mehrotra's predictor-corrector, on a scaled model."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ...arrays import Vector
from ...candidates import FAILURES, Candidate, Check, Kind, Reply, Stop, far_along
from ...events import Restarted
from ...linalg.cholesky.factor import FactorizationError
from ...linalg.kkt.newton import NewtonSystem, without_gpu
from ...linalg.kkt.plan import Shape
from ...model import ContinuousModel
from ...options import DEFAULT_TOLERANCE, Options
from ...runtime.checkpoints import LimitReached
from ...runtime.monitor import Monitor
from ...runtime.recycling import recycling
from ...runtime.threads import ThreadPool
from ...solution import Status
from ..loop import follow
from ..point import Form, Point, StepRule
from .homogeneous import HomogeneousForm
from .infeasible import InfeasibleForm
from .kernels import kernels_for
from .polish import polished
from .predictor_corrector import PredictorCorrector, affordable_correctors
from .recentring import Recentring
from .regularized import RegularizedSystem, Scales
from .scaled import ScaledProblem
from .start import mehrotra_start
from .states import States
from .stopping import Convergence

# A point with errors below this is worth polishing.
NEAR_OPTIMUM = 1e-3
# Ahead of crossover the barrier steps on toward this gap: once for each of these many rows, and at
# most this often.
SHARP_GAP, ROWS_PER_EXTRA_STEP, MOST_EXTRA_STEPS = 2e-10, 30_000, 15


class Variant(NamedTuple):
    """How a run differs from the usual one. Any that does also takes more cautious steps."""

    homogeneous: bool = False
    far_out: bool = False
    """Which way the start guesses at distant bounds and steep costs."""
    augmented: bool = False
    """With one step length, too: under a Q, two let a long primal step spoil the dual residual."""


class Barrier:
    """Runs on one model, which share its scaling and the analysis of its Newton system."""

    def __init__(
        self, model: ContinuousModel, check: Check, options: Options, monitor: Monitor
    ) -> None:
        self._check, self._options, self._monitor = check, options, monitor
        self._is_quadratic, self._linear_solver = model.Q is not None, options.linear_solver
        self._pool = ThreadPool(options.threads)
        self._problem = ScaledProblem(model)
        self._analyse(Shape.CHEAPEST)
        self._least_error, self._reply = math.inf, Reply.REJECTED
        self.best: tuple[Vector, Vector] | None = None
        """The x and duals of the best point of any run."""

    @property
    def work_per_iteration(self) -> float:
        """Predicted nanoseconds, on one thread."""
        return self._system.timing.iteration

    @property
    def speedup(self) -> float:
        return self._system.speedup

    def run(self, variant: Variant) -> Stop:
        """For a linear program, OPTIMAL may leave an uncertain point for crossover to settle."""
        if variant.augmented:
            self._analyse(Shape.AUGMENTED)
        try:
            return self._run(variant)
        except self._system.gpu_faults as fault:
            warning = without_gpu(fault)
        self._monitor.tell(Restarted("on the processor"))
        self._linear_solver = "cholesky"
        self._analyse(self._shape, warning)
        return self._run(variant)

    def _run(self, variant: Variant) -> Stop:
        with recycling():
            status, convergence, scales = self._follow(variant)
        best, last = convergence.best, convergence.last
        if best and (status is Status.OPTIMAL or convergence.least_error < self._least_error):
            self._least_error, self.best = convergence.least_error, self._problem.unscale(best)
        if best and last and not status.is_verdict:
            self._offer(Kind.INTERIOR, best)
            if status in FAILURES and self._offer(Kind.DUAL_RAY, last) is Reply.ACCEPTED:
                return Stop(Status.INFEASIBLE)
        if self._is_quadratic and status in (Status.OPTIMAL, *FAILURES):
            self._polish(convergence, scales)
            if self._reply >= Reply.ACCEPTED:
                return Stop(Status.OPTIMAL)
            status = Status.STALLED if self._reply > Reply.REJECTED else status
            status = self._monitor.must_stop() or status
        return Stop(status)

    def _analyse(self, shape: Shape, missed_gpu: str = "") -> None:
        problem, self._shape = self._problem, shape
        self._system = NewtonSystem(problem.A, self._linear_solver, self._pool, shape, problem.Q)
        chosen = self._system.description
        self._monitor.tell(replace(chosen, missed_gpu=missed_gpu) if missed_gpu else chosen)

    def _follow(self, variant: Variant) -> tuple[Status, Convergence, Scales]:
        problem, system, monitor = self._problem, self._system, self._monitor
        tol, is_usual = self._options.tol or DEFAULT_TOLERANCE, not any(variant)
        start, scales = mehrotra_start(problem, system, far_out=variant.far_out)
        kernels = kernels_for(problem, system)
        states = States(problem, kernels)
        regularized = RegularizedSystem(kernels.equations, system, scales, tol, variant.homogeneous)
        convergence = Convergence(scales, tol, self._offer, self._may_step_on, self._is_quadratic)
        factorization, solve = system.timing
        rule: StepRule = PredictorCorrector(
            kernels,
            affordable_correctors(factorization / solve, is_usual and self._is_quadratic),
            common_step=variant.homogeneous or variant.augmented,
            cautious=not is_usual,
        )
        form: Form
        if variant.homogeneous:
            form = HomogeneousForm(states, regularized)
            start = kernels.place(HomogeneousForm.embed(start))
        else:
            first = states.evaluate(start := kernels.place(start))
            form = InfeasibleForm(states, regularized, first)
            rule = Recentring(rule, first, kernels.vectors, convergence.forget_progress)
            del first  # Its residuals are large.

        before = monitor.iterations
        status = follow(form, start, rule, convergence, monitor)
        monitor.barrier_work += (monitor.iterations - before + 1) * self.work_per_iteration
        return status, convergence, scales

    def _polish(self, convergence: Convergence, scales: Scales) -> None:
        """It can finish a run that stalled. A limit leaves the optimum that there was."""
        if (best := convergence.best) and convergence.least_error < NEAR_OPTIMUM:
            before = convergence.previous if best is convergence.last else None
            best, before = best.fetched(), before and before.fetched()
            with suppress(FactorizationError, LimitReached):
                for point in polished(self._problem, self._system, best, before, scales):
                    if self._offer(Kind.POLISHED, point) is Reply.EXACT:
                        break

    def _offer(self, kind: Kind, point: Point) -> Reply:
        point = point.fetched()
        if kind is Kind.RAY:
            point = point.replace(x=far_along(point.x))
        x, duals = self._problem.unscale(point)
        reply = self._check(
            Candidate(kind, x, far_along(duals) if kind is Kind.DUAL_RAY else duals)
        )
        if kind in (Kind.INTERIOR, Kind.POLISHED):
            self._reply = reply
        return reply

    def _may_step_on(self, reply: Reply, gap: float, extra_steps: int) -> bool:
        """Past the tolerance. A step is far cheaper than a crossover that nobody asked for.

        It also leaves fewer variables whose bound is in doubt. Crossover pays a pivot for each that
        it misjudges, and both their number and their cost grow with the rows.
        """
        if self._is_quadratic or self._monitor.limit_reached():
            return False
        if self._options.crossover == "off":
            return reply is Reply.NEARLY_CERTAIN and not extra_steps
        most = min(self._problem.A.shape[0] // ROWS_PER_EXTRA_STEP, MOST_EXTRA_STEPS)
        return gap > SHARP_GAP and extra_steps < most
