"""The chapter's methods, on the inequality form of a model, with no presolve or scaling."""

from __future__ import annotations

from ...analysis.inequality_form import InequalityForm, inequality_form
from ...candidates import Candidate, Check, Kind, Reply, Stop
from ...events import Reformulated
from ...linalg.kkt.newton import may_pivot
from ...model import ContinuousModel
from ...options import (
    DEFAULT_BIG_M,
    DEFAULT_DELTA,
    DEFAULT_EPSILON,
    DEFAULT_ORDER,
    DEFAULT_R,
    DEFAULT_START,
    Options,
)
from ...runtime.monitor import Monitor
from ...solution import Status
from ..loop import follow
from ..point import Point
from .arcs import ArcRule, ShortStep, TaylorStep, TextbookStep
from .form import ChapterForm, ChapterStop
from .theory import CheckedRule


def solve_by_chapter_method(
    model: ContinuousModel, check: Check, options: Options, monitor: Monitor
) -> Stop:
    problem = inequality_form(model)
    sizes = *problem.A.shape, problem.A.nnz
    monitor.tell(Reformulated("inequality form", *sizes, lambda at: problem.restore(at.x, at.y)[0]))
    form = ChapterForm(
        problem,
        options.linear_solver,
        options.threads,
        monitor.tell,
        may_pivot=may_pivot(problem.A, options.linear_solver),
    )

    def passes(point: Point) -> bool:
        at = form.iterate(point)
        return check(Candidate(Kind.INTERIOR, *problem.restore(at.x, at.y))) is Reply.ACCEPTED

    rule, start = _step_rule(options), form.start(options.start or DEFAULT_START)
    checked = CheckedRule(rule, form, start, monitor) if options.check_theory else None
    stop = ChapterStop(form, options.tol or DEFAULT_EPSILON, options.big_m or DEFAULT_BIG_M, passes)
    status = follow(form, start, checked or rule, stop, monitor)
    theory = checked.conclude() if checked else ()
    if status is not Status.OPTIMAL and stop.best is not None:
        passes(stop.best)
    if status is Status.DIVERGED:
        return _explain_divergence(check, problem, stop)._replace(theory=theory)
    return Stop(status, theory=theory)


def _step_rule(options: Options) -> ArcRule:
    delta, r = options.delta or DEFAULT_DELTA, options.r or DEFAULT_R
    return {
        "textbook": TextbookStep(delta, r),
        "short-step": ShortStep(delta, r),
        "affine": TextbookStep(0.0, r),
        "higher-order": TaylorStep(delta, r, options.order or DEFAULT_ORDER),
    }[options.method]


def _explain_divergence(check: Check, problem: InequalityForm, stop: ChapterStop) -> Stop:
    x, duals = problem.restore(stop.last.x, stop.last.y)
    if check(Candidate(Kind.DUAL_RAY, x, duals)) is Reply.ACCEPTED:
        return Stop(Status.INFEASIBLE)
    if check(Candidate(Kind.RAY, x - problem.origin, duals)) is Reply.ACCEPTED:
        return Stop(Status.UNBOUNDED)
    return Stop(Status.DIVERGED, f"{stop.suspicion}, but no certificate bears that out")
