"""From a model to a checked solution."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from .checkpoints import CutShort, watching
from .errors import OptionError
from .events import Listener, Restarted
from .extras import complete
from .leeway import within_tolerance
from .linalg.anatomy import Anatomy
from .linalg.factor import FactorizationError, FactorTooLargeError
from .linalg.threads import serial_blas
from .machine import keep_small_heap
from .model import Model
from .monitor import Monitor
from .options import CHAPTER_METHODS, DEFAULT_EPSILON, DEFAULT_TOLERANCE, Options
from .presolve import presolve
from .proof.certificates import crossed_bounds
from .proof.referee import MESSAGES, Referee
from .quadratic import admit, aimless, follow_curved, solve_if_convex
from .routes import Route
from .simplex.form import Guess
from .simplex.restart import Memory
from .solution import Solution, Status, TheoryCheck, amended
from .starts import aligned, no_worse_than

# The chapter's ε bounds three sums, and the relative gap is made of all of them.
CHAPTER_CHECK_FACTOR = 5


def run(
    model: Model, options: Options, listener: Listener | None = None, start: Solution | None = None
) -> Solution:
    """Solve the model, and tell the listener how it goes."""
    if start and _is_chapter(options):
        raise OptionError("start", f"is not used by method {options.method}")
    monitor, warnings = Monitor(options, listener), tuple[str, ...]()
    if model.Q is not None:
        admit(options, start)
    elif start:
        start, warnings = aligned(model, start)
    keep_small_heap()
    try:
        # Overflow in a diverging run is an outcome, which the stopping rules see, and not a fault.
        with serial_blas(), np.errstate(all="ignore"), watching(monitor.watch):
            if options.ranging or options.exact:
                options = replace(options, crossover="on")
            solution = _restart(model, options, monitor, start) if start else None
            solve = partial(_solve, options=options, monitor=monitor)
            solution = solution or solve_if_convex(model, solve, monitor)
            solution = complete(model, solution, options, monitor)
    except CutShort as stop:
        solution = Solution(stop.status, message=MESSAGES[stop.status])
    except MemoryError:
        solution = Solution(Status.MEMORY_LIMIT, message="ran out of memory")
    if start and not solution.status.is_verdict:
        with suppress(MemoryError), np.errstate(all="ignore"):
            solution = no_worse_than(start, solution, _referee(model, options))
    is_interior = options.crossover == "off"
    return amended(
        solution,
        basis=None if is_interior else solution.basis,
        memory=None if is_interior else solution.memory,
        iterations=monitor.iterations,
        pivots=monitor.pivots,
        seconds=monitor.seconds,
        warnings=warnings + solution.warnings,
        column_names=model.column_names,
        row_names=model.row_names,
    )


def _restart(model: Model, options: Options, monitor: Monitor, start: Solution) -> Solution | None:
    """None leaves the model to be solved as if there were no start."""
    if crossed_bounds(model):
        return None
    memory = start.memory if isinstance(start.memory, Memory) else None
    memory = memory if memory and memory.is_of(model.A) else None
    referee = _referee(model, options, memory.anatomy if memory else None)
    ending = Route(referee, options, monitor, None).from_start(start, memory)
    if ending is None or (ending[0] is Status.INFEASIBLE and options.tol):
        return None
    return referee.conclude(*ending)


def _solve(model: Model, options: Options, monitor: Monitor) -> Solution:
    """An infeasible model has an optimum all the same if some point meets the tolerance, and
    either the user chose that tolerance or the barrier has come upon the point.
    """
    referee = _referee(model, options)
    solution = _decide(referee, options, monitor)
    is_lenient = referee.has_optimum or (options.tol and not _is_chapter(options))
    if solution.status is not Status.INFEASIBLE or not is_lenient or options.exact:
        return solution
    strictly = Options(method="simplex") if options.method == "simplex" else _plain(options)

    def solve(stretched: Model) -> Solution:
        monitor.tell(Restarted("with the rows stretched, within the tolerance"))
        return _decide(_referee(stretched, strictly), strictly, monitor)

    return within_tolerance(referee, solution, solve)


def _referee(model: Model, options: Options, anatomy: Anatomy | None = None) -> Referee:
    tol = options.tol or DEFAULT_TOLERANCE
    if _is_chapter(options):
        tol = CHAPTER_CHECK_FACTOR * (options.tol or DEFAULT_EPSILON)
    return Referee(model, tol, needs_vertex=options.crossover == "on", anatomy=anatomy)


def _decide(referee: Referee, options: Options, monitor: Monitor) -> Solution:
    model, is_chapter = referee.model, _is_chapter(options)
    if crossed := crossed_bounds(model):
        return Solution(Status.INFEASIBLE, certificate=crossed)
    theory: tuple[TheoryCheck, ...] = ()
    try:
        if is_chapter:
            from .path.chapter.method import solve_by_chapter_method

            status, message, theory = solve_by_chapter_method(referee, options, monitor)
            if status is Status.OPTIMAL and options.crossover == "on":
                x, duals = referee.best.x, referee.best.duals
                assert x is not None
                assert duals is not None
                route = Route(referee, options, monitor, None)
                status, message = route.from_optimum(Guess(x, duals))
        elif model.Q is not None:
            aside = partial(_solve, options=_plain(options), monitor=monitor)
            status, message = follow_curved(referee, options, monitor, aside), ""
        else:
            route = Route(referee, options, monitor, presolve(model) if options.presolve else None)
            is_simplex = options.method == "simplex"
            status, message = route.by_simplex() if is_simplex else route.by_barrier()
    except CutShort as stop:
        return referee.conclude(stop.status)
    except MemoryError as error:
        cause = str(error) if isinstance(error, FactorTooLargeError) else "ran out of memory"
        return referee.conclude(Status.MEMORY_LIMIT, cause)
    except FactorizationError as error:
        return referee.conclude(Status.STALLED, str(error))
    if status is not Status.UNBOUNDED:
        solution = referee.conclude(status, message)
        return replace(solution, theory=theory) if theory else solution

    # Far along a ray every violation looks small, so the iterate is no proof of feasibility.
    monitor.tell(Restarted("with no objective: there is a ray, but is there a feasible point?"))
    if is_chapter:
        options = _plain(options)
    return replace(
        referee.conclude_with_ray(_solve(aimless(model), options, monitor)), theory=theory
    )


def _plain(options: Options) -> Options:
    """The default method, for a model that is solved on the side."""
    return Options(linear_solver=options.linear_solver, threads=options.threads)


def _is_chapter(options: Options) -> bool:
    return options.method in CHAPTER_METHODS
