"""The default method: a fast attempt, then more careful ones until there is a verdict."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from ...arrays import Vector
from ...events import Reformulated, Restarted
from ...linalg.newton import NewtonSystem, may_pivot
from ...linalg.plan import Shape
from ...monitor import Monitor
from ...options import Options
from ...presolve import Presolved, far_along
from ...proof.referee import Referee
from ...solution import Status
from ..loop import follow
from ..point import Form, Point
from .elastic import elastic_model
from .homogeneous import HomogeneousForm
from .infeasible import InfeasibleForm
from .predictor_corrector import PredictorCorrector, affordable_correctors
from .regularized import RegularizedSystem
from .scaled import ScaledProblem
from .start import mehrotra_start
from .stopping import Convergence

Restore = Callable[[Vector, Vector], tuple[Vector, Vector]]

# The endings that another attempt may mend.
SETBACKS = (Status.STALLED, Status.DIVERGED)


@dataclass(frozen=True)
class Attempt:
    reason: str = ""
    presolve: bool = False
    homogeneous: bool = False
    elastic: bool = False
    """Minimise the violation of the rows, which can only prove infeasibility."""
    pivoting: bool = False
    """Factorise the augmented system with row exchanges."""
    far_out: bool = False
    """Which way the start guesses at distant bounds and steep costs."""


FIRST_ATTEMPT = Attempt(presolve=True)
FURTHER_ATTEMPTS = (
    Attempt("from another starting point", presolve=True, far_out=True),
    Attempt("on the homogeneous self-dual embedding", homogeneous=True),
    Attempt("minimising the violation of the rows", elastic=True),
    Attempt("with a pivoted factorisation", far_out=True, pivoting=True),
    Attempt("on the embedding, with pivoting", homogeneous=True, pivoting=True),
)


class Barrier:
    """The attempts at one model, which share its presolve."""

    def __init__(
        self, referee: Referee, options: Options, monitor: Monitor, presolved: Presolved | None
    ) -> None:
        self._referee, self._options, self._monitor = referee, options, monitor
        self._presolved = presolved
        self.ended_at: tuple[Presolved | None, Vector, Vector] | None = None
        """The best point of the last attempt that has one: its model, its x and its duals."""

    def first_attempt(self) -> Status:
        return self._try(FIRST_ATTEMPT)

    def further_attempts(self, status: Status) -> Status:
        referee, embedded = self._referee, False
        for attempt in FURTHER_ATTEMPTS:
            if status not in SETBACKS:
                break
            if not attempt.pivoting or may_pivot(referee.model.A, self._options.linear_solver):
                self._monitor.tell(Restarted(attempt.reason))
                status = self._try(attempt)
                # A point that passes on the original model, though not in the scaled one, is
                # accepted once the embedding has found no certificate.
                embedded |= attempt.homogeneous
                if embedded and referee.has_optimum and not status.is_verdict:
                    return Status.OPTIMAL
        return status

    def _try(self, attempt: Attempt) -> Status:
        referee, options, monitor = self._referee, self._options, self._monitor
        presolved = self._presolved if attempt.presolve else None
        model = presolved.model if presolved else referee.model
        restore: Restore = presolved.restore if presolved else lambda x, y: (x, y)
        if presolved:
            sizes = *model.A.shape, model.A.nnz
            monitor.tell(Reformulated("presolved", *sizes, lambda at: restore(at.x, at.y)[0]))
        problem = ScaledProblem(elastic_model(model) if attempt.elastic else model)
        if attempt.pivoting:
            system = NewtonSystem(problem.A, "splu", shape=Shape.AUGMENTED)
        else:
            system = NewtonSystem(problem.A, options.linear_solver, options.threads)
        monitor.tell(system.description)

        start, scales = mehrotra_start(problem, system, far_out=attempt.far_out)
        regularized = RegularizedSystem(problem, system, scales, referee.tol, attempt.homogeneous)
        form: Form
        if attempt.homogeneous:
            form, start = HomogeneousForm(problem, regularized), HomogeneousForm.embed(start)
        else:
            form = InfeasibleForm(problem, regularized, start)
        rule = PredictorCorrector(
            affordable_correctors(system.solves_per_factorization),
            common_step=attempt.homogeneous,
            cautious=attempt is not FIRST_ATTEMPT,
        )
        judge = (_ElasticJudge if attempt.elastic else _Judge)(referee, problem, restore)
        convergence = Convergence(problem, scales, referee.tol, judge)

        before = monitor.iterations
        status = follow(form, start, rule, convergence, monitor)
        monitor.barrier_work += (monitor.iterations - before + 1) * system.work_per_iteration
        best = convergence.last if status is Status.OPTIMAL else convergence.best
        if best and not attempt.elastic:
            self.ended_at = presolved, *problem.unscale(best)
        if status is Status.OPTIMAL:
            status = Status.INFEASIBLE if attempt.elastic else status
        elif convergence.best and convergence.last and not status.is_verdict:
            if status in SETBACKS and judge.proves_infeasible(convergence.last):
                status = Status.INFEASIBLE
            elif not attempt.elastic:
                judge.is_optimal(convergence.best)
        return status


@dataclass(frozen=True)
class _Judge:
    """Undoes scaling and presolve, and asks the referee."""

    referee: Referee
    problem: ScaledProblem
    restore: Restore

    def is_optimal(self, point: Point) -> bool:
        return self.referee.offer_point(*self.restore(*self.problem.unscale(point)))

    def proves_infeasible(self, point: Point) -> bool:
        x, y = self.problem.unscale(point)
        return self.referee.offer_farkas(self.restore(x, far_along(y))[1])

    def proves_dual_infeasible(self, point: Point) -> bool:
        x, y = self.problem.unscale(point._replace(x=far_along(point.x)))
        return self.referee.offer_ray(self.restore(x, y)[0])


class _ElasticJudge(_Judge):
    """The elastic model is solved only when its duals are a certificate for the original."""

    def is_optimal(self, point: Point) -> bool:
        return self.proves_infeasible(point)

    def proves_dual_infeasible(self, point: Point) -> bool:
        return False
