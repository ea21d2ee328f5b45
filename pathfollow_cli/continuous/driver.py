"""The driver: it runs a plan of attempts until one does not fail, and asks for the verdict."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from ..candidates import FAILURES, Stop
from ..events import Restarted
from ..linalg.cholesky.factor import FactorizationError, FactorTooLargeError
from ..model import ContinuousModel
from ..options import CHAPTER_METHODS, DEFAULT_EPSILON, DEFAULT_TOLERANCE, Options
from ..presolve import presolve
from ..proof.checker import Checker
from ..runtime.checkpoints import LimitReached
from ..runtime.monitor import Monitor
from ..simplex.method import Start
from ..simplex.solve import Guess
from ..simplex.warm_start import HotStart, WarmStart
from ..solution import Solution, Status
from .linear import LinearPlans
from .quadratic import quadratic_plan
from .relaxation import within_tolerance

# The chapter's ε bounds three sums, and the relative gap is made of all of them.
CHAPTER_CHECK_FACTOR = 5


def solve(
    model: ContinuousModel,
    options: Options,
    monitor: Monitor,
    start: Solution | HotStart | None = None,
) -> Solution:
    """The objective must be convex, and the start in the model's order.

    An infeasible model has an optimum all the same if some point meets the tolerance, and either
    the user chose that tolerance or the barrier has come upon the point.
    """
    if start and (solution := _from_start(model, options, monitor, start)):
        return solution
    checker = checker_for(model, options)
    solution = _run(checker, options, monitor)
    is_lenient = checker.has_optimum or (options.tol and options.method not in CHAPTER_METHODS)
    if solution.status is not Status.INFEASIBLE or not is_lenient or options.exact:
        return solution
    strictly = Options(method="simplex") if options.method == "simplex" else _plain(options)

    def solve_relaxed(relaxed: ContinuousModel) -> Solution:
        monitor.tell(Restarted("with the rows relaxed, within the tolerance"))
        return _run(checker_for(relaxed, strictly), strictly, monitor)

    return within_tolerance(checker, solution, solve_relaxed)


def checker_for(model: ContinuousModel, options: Options) -> Checker:
    tol = options.tol or DEFAULT_TOLERANCE
    if options.method in CHAPTER_METHODS:
        tol = CHAPTER_CHECK_FACTOR * (options.tol or DEFAULT_EPSILON)
    return Checker(model, tol, needs_vertex=options.crossover == "on")


def _run(
    checker: Checker, options: Options, monitor: Monitor, plan: Iterator[Stop] | None = None
) -> Solution:
    if checker.crossed:
        return checker.conclude(Stop(Status.INFEASIBLE))
    try:
        for stop in plan or _plan(checker, options, monitor):
            if not stop.is_failure:
                break
    except LimitReached as limit:
        stop = Stop(limit.status)
    except MemoryError as error:
        stop = Stop(
            Status.MEMORY_LIMIT, str(error) if isinstance(error, FactorTooLargeError) else ""
        )
    except FactorizationError as error:
        stop = Stop(Status.STALLED, str(error))
    if stop.status is not Status.UNBOUNDED:
        return checker.conclude(stop)

    # Far along a ray every violation looks small, so the iterate is no proof of feasibility.
    monitor.tell(Restarted("with no objective: there is a ray, but is there a feasible point?"))
    options = _plain(options) if options.method in CHAPTER_METHODS else options
    return checker.conclude(stop, solve(checker.model.without_objective(), options, monitor))


def _plan(checker: Checker, options: Options, monitor: Monitor) -> Iterator[Stop]:
    if checker.model.Q is not None:
        aside = partial(solve, options=_plain(options), monitor=monitor)
        return quadratic_plan(checker, options, monitor, aside)
    if options.method in CHAPTER_METHODS:
        return LinearPlans(checker, options, monitor).by_chapter_method()
    presolved = presolve(checker.model) if options.presolve else None
    plans = LinearPlans(checker, options, monitor, presolved)
    return plans.by_simplex() if options.method == "simplex" else plans.by_barrier()


def _from_start(
    model: ContinuousModel, options: Options, monitor: Monitor, start: Solution | HotStart
) -> Solution | None:
    """None leaves the model to be solved as if there were no start."""
    checker = checker_for(model, options)
    plan = LinearPlans(checker, options, monitor).from_start(_as_start(model, start))
    solution = _run(checker, options, monitor, plan)
    may_be_relaxed = solution.status is Status.INFEASIBLE and options.tol
    return None if solution.status in FAILURES or may_be_relaxed else solution


def _as_start(model: ContinuousModel, earlier: Solution | HotStart) -> Start:
    if isinstance(earlier, HotStart):
        return earlier
    if earlier.basis:
        memory = earlier.memory if isinstance(earlier.memory, HotStart) else None
        return WarmStart(earlier.basis, memory if memory and memory.is_of(model.A) else None)
    assert earlier.x is not None
    assert earlier.duals is not None
    return Guess(earlier.x, earlier.duals)


def _plain(options: Options) -> Options:
    """The default method, for a model that is solved on the side."""
    return Options(linear_solver=options.linear_solver, threads=options.threads)
