"""From a model to a checked solution."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from .checkpoints import CutShort, watching
from .events import Listener, Reformulated, Restarted
from .leeway import within_tolerance
from .linalg.factor import FactorizationError, FactorTooLargeError
from .linalg.threads import serial_blas
from .model import Model
from .monitor import Monitor
from .options import CHAPTER_METHODS, DEFAULT_EPSILON, DEFAULT_TOLERANCE, Options
from .path.default.method import SETBACKS, Barrier
from .presolve import Presolved, presolve
from .proof.certificates import crossed_bounds
from .proof.referee import MESSAGES, Referee
from .simplex.form import Guess
from .simplex.method import find_vertex
from .solution import Solution, Status, TheoryCheck

# The chapter's ε bounds three sums, and the relative gap is made of all of them.
CHAPTER_CHECK_FACTOR = 5
# Pivoting that is not asked for may take this multiple of the barrier's counted work, and these
# nanoseconds besides, which are ample for any small model.
BUDGET_RATIO, LEAST_BUDGET = 5, 2e9


def run(model: Model, options: Options, listener: Listener | None = None) -> Solution:
    """Solve the model, and tell the listener how it goes."""
    monitor = Monitor(options, listener)
    try:
        return _run(model, options, monitor)
    except MemoryError:
        return Solution(Status.MEMORY_LIMIT, message="ran out of memory", seconds=monitor.seconds)


def _run(model: Model, options: Options, monitor: Monitor) -> Solution:
    # Overflow in a diverging run is an outcome, which the stopping rules see, and not a fault.
    with serial_blas(), np.errstate(all="ignore"), watching(monitor.watch):
        solution = _solve(model, options, monitor)
        if solution.status is Status.INFEASIBLE and options.tol and not _is_chapter(options):
            strictly = replace(options, tol=None, crossover="on")

            def solve(stretched: Model) -> Solution:
                monitor.tell(Restarted("with the rows stretched, within the tolerance"))
                return _solve(stretched, strictly, monitor)

            solution = within_tolerance(Referee(model, options.tol), solution, solve)
    if options.crossover == "off":
        solution = replace(solution, basis=None)
    effort = monitor.iterations, monitor.pivots, monitor.seconds
    return replace(solution, iterations=effort[0], pivots=effort[1], seconds=effort[2])


def _solve(model: Model, options: Options, monitor: Monitor) -> Solution:
    if crossed := crossed_bounds(model):
        return Solution(Status.INFEASIBLE, certificate=crossed)
    tol = options.tol or DEFAULT_TOLERANCE
    if is_chapter := _is_chapter(options):
        tol = CHAPTER_CHECK_FACTOR * (options.tol or DEFAULT_EPSILON)
    referee = Referee(model, tol, needs_vertex=options.crossover == "on")
    theory: tuple[TheoryCheck, ...] = ()
    try:
        if is_chapter:
            from .path.chapter.method import solve_by_chapter_method

            status, message, theory = solve_by_chapter_method(referee, options, monitor)
            if status is Status.OPTIMAL and options.crossover == "on":
                status, message = _cross_over(referee, options, monitor, None, _best(referee))
        else:
            presolved = presolve(model) if options.presolve else None
            method = _by_simplex if options.method == "simplex" else _by_barrier
            status, message = method(referee, options, monitor, presolved)
    except CutShort as stop:
        return referee.conclude(stop.status)
    except MemoryError as error:
        cause = str(error) if isinstance(error, FactorTooLargeError) else "ran out of memory"
        return referee.conclude(Status.MEMORY_LIMIT, cause)
    except FactorizationError as error:
        return referee.conclude(Status.STALLED, str(error))
    if status is not Status.UNBOUNDED:
        return replace(referee.conclude(status, message), theory=theory)

    # Far along a ray every violation looks small, so the iterate is no proof of feasibility.
    monitor.tell(Restarted("with no objective: there is a ray, but is there a feasible point?"))
    aimless = replace(model, c=np.zeros_like(model.c), constant=0.0)
    if is_chapter:
        options = Options(linear_solver=options.linear_solver, threads=options.threads)
    return replace(referee.conclude_with_ray(_solve(aimless, options, monitor)), theory=theory)


def _by_simplex(
    referee: Referee, options: Options, monitor: Monitor, presolved: Presolved | None
) -> tuple[Status, str]:
    if presolved:
        monitor.tell(Reformulated("presolved", *presolved.model.A.shape, presolved.model.A.nnz))
    status, message = find_vertex(referee, monitor, presolved)
    if status in SETBACKS and presolved:
        monitor.tell(Restarted("with the simplex method, on the model as it stands"))
        return find_vertex(referee, monitor, None)
    return status, message


def _by_barrier(
    referee: Referee, options: Options, monitor: Monitor, presolved: Presolved | None
) -> tuple[Status, str]:
    """The simplex method finishes a run that stalls: at once if it can do so cheaply, and
    otherwise when the barrier has no attempt left.
    """
    barrier = Barrier(referee, options, monitor, presolved)

    def finish(budget: float) -> tuple[Status, str]:
        monitor.tell(Restarted("with the simplex method, from the best point so far"))
        guess = barrier.best and Guess(*barrier.best)
        return find_vertex(referee, monitor, presolved, guess, budget)

    status, message = barrier.first_attempt(), ""
    if status in SETBACKS:
        status, message = finish(_budget(monitor))
    if status in SETBACKS:
        status, message = barrier.further_attempts(status), ""
    if status in SETBACKS:
        status, message = finish(math.inf)
    if status in SETBACKS:
        monitor.tell(Restarted("with the simplex method, from the start"))
        status, message = find_vertex(referee, monitor, None)
    if status is not Status.OPTIMAL or referee.has_vertex or options.crossover == "off":
        return status, message
    assert barrier.best is not None
    return _cross_over(referee, options, monitor, presolved, Guess(*barrier.best))


def _cross_over(
    referee: Referee, options: Options, monitor: Monitor, presolved: Presolved | None, guess: Guess
) -> tuple[Status, str]:
    """Whatever happens, the referee keeps the optimum that it has."""
    is_required = options.crossover == "on"
    budget = math.inf if is_required else _budget(monitor)
    status, reason = find_vertex(referee, monitor, presolved, guess, budget)
    if status is Status.OPTIMAL:
        return status, ""
    message = f"this optimum is not a vertex, as crossover stopped: {reason or MESSAGES[status]}"
    return status if is_required else Status.OPTIMAL, message


def _is_chapter(options: Options) -> bool:
    return options.method in CHAPTER_METHODS


def _budget(monitor: Monitor) -> float:
    return BUDGET_RATIO * monitor.barrier_work + LEAST_BUDGET


def _best(referee: Referee) -> Guess:
    assert referee.best.x is not None
    assert referee.best.duals is not None
    return Guess(referee.best.x, referee.best.duals)
