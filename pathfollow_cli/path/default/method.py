"""The default method: a fast attempt, then more careful ones until there is a verdict."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from ...arrays import Vector
from ...events import Reformulated, Restarted
from ...linalg.cholesky.factor import FactorizationError
from ...linalg.kkt.newton import NewtonSystem
from ...linalg.kkt.plan import Shape
from ...options import Options
from ...presolve import Presolved, far_along, fold
from ...proof.checker import Checker
from ...runtime.checkpoints import LimitReached
from ...runtime.monitor import Monitor
from ...runtime.threads import ThreadPool
from ...solution import Status
from ..loop import follow
from ..point import Form, Point, StepRule
from .homogeneous import HomogeneousForm
from .infeasible import InfeasibleForm
from .polish import polished
from .predictor_corrector import PredictorCorrector, affordable_correctors
from .recentring import Recentring
from .regularized import RegularizedSystem, Scales
from .scaled import ScaledProblem
from .start import mehrotra_start
from .stopping import Convergence

Restore = Callable[[Vector, Vector], tuple[Vector, Vector]]

# The endings that another attempt may mend.
SETBACKS = (Status.STALLED, Status.DIVERGED)
# A point with errors below this is worth polishing.
NEAR_OPTIMUM = 1e-3
# A doubt below this may be a residual times a large dual, which the next step would shrink.
SLIGHT_DOUBT = 100


@dataclass(frozen=True)
class Attempt:
    reason: str = ""
    homogeneous: bool = False
    far_out: bool = False
    """Which way the start guesses at distant bounds and steep costs."""
    augmented: bool = False
    """With one step length, too: under a Q, two let a long primal step spoil the dual residual."""


FIRST_ATTEMPT = Attempt()
FURTHER_ATTEMPTS = (
    Attempt("from another starting point", far_out=True),
    Attempt("on the homogeneous self-dual embedding", homogeneous=True),
)
# A quadratic program has no simplex method to fall back on, and no embedding here.
FURTHER_QUADRATIC_ATTEMPTS = (
    Attempt("on the augmented system", augmented=True),
    Attempt("from another starting point", far_out=True),
)


class Barrier:
    """The attempts at one model, which share its presolve, its scaling and its Newton system."""

    def __init__(
        self,
        checker: Checker,
        options: Options,
        monitor: Monitor,
        presolved: Presolved | None,
    ) -> None:
        self._checker, self._options, self._monitor = checker, options, monitor
        self._is_quadratic = checker.model.Q is not None
        model = presolved.model if presolved else checker.model
        folded = fold(model) if isinstance(presolved, Presolved) else None
        unfold: Restore = folded.restore if folded else lambda x, y: (x, y)
        model, self._unfold = folded.model if folded else model, unfold

        def restore(x: Vector, y: Vector) -> tuple[Vector, Vector]:
            return presolved.restore(*unfold(x, y)) if presolved else (x, y)

        how = "presolved and folded" if folded else "presolved"
        sizes = *model.A.shape, model.A.nnz
        self._reformulated = presolved and Reformulated(
            how, *sizes, lambda at: restore(at.x, at.y)[0]
        )
        self._name_the_model()
        self._pool = ThreadPool(options.threads)
        self._problem = ScaledProblem(model, self._pool)
        shuns_pivots = options.crossover == "off" and not self._is_quadratic
        self._judge = _Judge(checker, self._problem, restore, monitor, shuns_pivots)
        self._analyse(Shape.CHEAPEST)
        self._least_error = math.inf
        self.best: tuple[Vector, Vector] | None = None
        """The x and duals, in the presolved model, of the best point of any attempt."""

    def _analyse(self, shape: Shape) -> None:
        problem, solver = self._problem, self._options.linear_solver
        self._system = NewtonSystem(problem.A, solver, self._pool, shape, problem.Q)
        self._monitor.tell(self._system.description)

    @property
    def work_per_iteration(self) -> float:
        return self._system.work_per_iteration

    def first_attempt(self) -> Status:
        return self._try(FIRST_ATTEMPT)

    def further_attempts(self, status: Status) -> Status:
        for attempt in FURTHER_QUADRATIC_ATTEMPTS if self._is_quadratic else FURTHER_ATTEMPTS:
            if status in SETBACKS:
                self._monitor.tell(Restarted(attempt.reason))
                self._name_the_model()
                if attempt.augmented:
                    self._analyse(Shape.AUGMENTED)
                status = self._try(attempt)
        return status

    def _name_the_model(self) -> None:
        """After a restart, a listener takes the iterates for the original's unless it is told."""
        if self._reformulated:
            self._monitor.tell(self._reformulated)

    def _try(self, attempt: Attempt) -> Status:
        problem, system, judge, monitor = self._problem, self._system, self._judge, self._monitor
        tol, is_quick = self._checker.tol, attempt is FIRST_ATTEMPT
        start, scales = mehrotra_start(problem, system, far_out=attempt.far_out)
        regularized = RegularizedSystem(problem, system, scales, tol, attempt.homogeneous)
        convergence = Convergence(scales, tol, judge, self._is_quadratic)
        rule: StepRule = PredictorCorrector(
            affordable_correctors(system.solves_per_factorization, is_quick and self._is_quadratic),
            common_step=attempt.homogeneous or attempt.augmented,
            cautious=not is_quick,
            pool=system.pool,
        )
        form: Form
        if attempt.homogeneous:
            form, start = HomogeneousForm(problem, regularized), HomogeneousForm.embed(start)
        else:
            first = problem.evaluate(start)
            form = InfeasibleForm(problem, regularized, first)
            rule = Recentring(rule, first, convergence.forget_progress)

        before = monitor.iterations
        status = follow(form, start, rule, convergence, monitor)
        monitor.barrier_work += (monitor.iterations - before + 1) * system.work_per_iteration
        if convergence.best and status is Status.OPTIMAL:
            self.best = self._unfold(*problem.unscale(convergence.best))
        if convergence.best and convergence.last and not status.is_verdict:
            if convergence.least_error < self._least_error:
                self._least_error = convergence.least_error
                self.best = self._unfold(*problem.unscale(convergence.best))
            judge.is_optimal(convergence.best)
            if status in SETBACKS and judge.proves_infeasible(convergence.last):
                return Status.INFEASIBLE
        if self._is_quadratic and status in (Status.OPTIMAL, *SETBACKS):
            return self._polish(convergence, scales) or status
        return status

    def _polish(self, convergence: Convergence, scales: Scales) -> Status | None:
        """It can finish a run that stalled. A limit leaves the optimum that there was."""
        best, checker = convergence.best, self._checker
        if best and convergence.least_error < NEAR_OPTIMUM:
            before = convergence.previous if best is convergence.last else None
            with suppress(FactorizationError, LimitReached):
                for point in polished(self._problem, self._system, best, before, scales):
                    if checker.offer_polished(*self._judge.ready_for_check(point)):
                        break
        if best and checker.has_candidate and not checker.has_optimum:
            checker.offer_polished(*self._judge.ready_for_check(best))
        if checker.has_optimum:
            return Status.OPTIMAL
        return self._monitor.must_stop() or (Status.STALLED if checker.has_candidate else None)


@dataclass(frozen=True)
class _Judge:
    """Undoes scaling and presolve, and asks the checker."""

    checker: Checker
    problem: ScaledProblem
    restore: Restore
    monitor: Monitor
    shuns_pivots: bool

    def ready_for_check(self, point: Point) -> tuple[Vector, Vector]:
        """The original model's x and duals. The check needs the memory of the spare vectors."""
        return self.restore(*self.problem.unscale(point))

    def is_optimal(self, point: Point) -> bool:
        """Be it in doubt or not: steps seldom lift a doubt, which is left to crossover."""
        self.checker.offer_point(*self.ready_for_check(point))
        return self.checker.has_candidate

    def deserves_another_step(self) -> bool:
        """One is far cheaper than a crossover that nobody asked for."""
        if not self.shuns_pivots or self.checker.has_optimum or self.monitor.limit_reached():
            return False
        return self.checker.doubt < SLIGHT_DOUBT

    def proves_infeasible(self, point: Point) -> bool:
        x, y = self.problem.unscale(point)
        return self.checker.offer_farkas(self.restore(x, far_along(y))[1])

    def proves_dual_infeasible(self, point: Point) -> bool:
        return self.checker.offer_ray(self.ready_for_check(point.replace(x=far_along(point.x)))[0])
