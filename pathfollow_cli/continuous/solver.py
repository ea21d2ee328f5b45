"""From a model to a checked solution."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from ..errors import OptionError
from ..events import Listener, Restarted
from ..linalg.cholesky.factor import FactorizationError, FactorTooLargeError
from ..linalg.sparse.matrix_scaling import MatrixScaling
from ..model import Model
from ..options import CHAPTER_METHODS, DEFAULT_EPSILON, DEFAULT_TOLERANCE, Options
from ..presolve import presolve
from ..proof.certificates import crossed_bounds
from ..proof.checker import MESSAGES, Checker
from ..runtime.checkpoints import LimitReached, watching
from ..runtime.monitor import Monitor
from ..runtime.threads import serial_blas
from ..simplex.form import Guess
from ..simplex.warm_start import HotStart
from ..solution import Solution, Status, TheoryCheck, amended
from .extras import complete
from .quadratic import admit, feasibility_problem, follow_curved, solve_if_convex
from .relaxation import within_tolerance
from .routes import Route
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
    try:
        # Overflow in a diverging run is an outcome, which the stopping rules see, and not a fault.
        with serial_blas(), np.errstate(all="ignore"), watching(monitor.watch):
            if options.ranging or options.exact:
                options = replace(options, crossover="on")
            solution = _restart(model, options, monitor, start) if start else None
            solve = partial(_solve, options=options, monitor=monitor)
            solution = solution or solve_if_convex(model, solve, monitor)
            solution = complete(model, solution, options, monitor)
    except LimitReached as stop:
        solution = Solution(stop.status, message=MESSAGES[stop.status])
    except MemoryError:
        solution = Solution(Status.MEMORY_LIMIT, message="ran out of memory")
    if start and not solution.status.is_verdict:
        with suppress(MemoryError), np.errstate(all="ignore"):
            solution = no_worse_than(start, solution, _checker(model, options))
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
    memory = start.memory if isinstance(start.memory, HotStart) else None
    memory = memory if memory and memory.is_of(model.A) else None
    checker = _checker(model, options, memory.scaling if memory else None)
    ending = Route(checker, options, monitor, None).from_start(start, memory)
    if ending is None or (ending[0] is Status.INFEASIBLE and options.tol):
        return None
    return checker.conclude(*ending)


def _solve(model: Model, options: Options, monitor: Monitor) -> Solution:
    """An infeasible model has an optimum all the same if some point meets the tolerance, and
    either the user chose that tolerance or the barrier has come upon the point.
    """
    checker = _checker(model, options)
    solution = _decide(checker, options, monitor)
    is_lenient = checker.has_optimum or (options.tol and not _is_chapter(options))
    if solution.status is not Status.INFEASIBLE or not is_lenient or options.exact:
        return solution
    strictly = Options(method="simplex") if options.method == "simplex" else _plain(options)

    def solve(stretched: Model) -> Solution:
        monitor.tell(Restarted("with the rows stretched, within the tolerance"))
        return _decide(_checker(stretched, strictly), strictly, monitor)

    return within_tolerance(checker, solution, solve)


def _checker(model: Model, options: Options, scaling: MatrixScaling | None = None) -> Checker:
    tol = options.tol or DEFAULT_TOLERANCE
    if _is_chapter(options):
        tol = CHAPTER_CHECK_FACTOR * (options.tol or DEFAULT_EPSILON)
    return Checker(model, tol, needs_vertex=options.crossover == "on", scaling=scaling)


def _decide(checker: Checker, options: Options, monitor: Monitor) -> Solution:
    model, is_chapter = checker.model, _is_chapter(options)
    if crossed := crossed_bounds(model):
        return Solution(Status.INFEASIBLE, certificate=crossed)
    theory: tuple[TheoryCheck, ...] = ()
    try:
        if is_chapter:
            from ..path.chapter.method import solve_by_chapter_method

            status, message, theory = solve_by_chapter_method(checker, options, monitor)
            if status is Status.OPTIMAL and options.crossover == "on":
                x, duals = checker.best.x, checker.best.duals
                assert x is not None
                assert duals is not None
                route = Route(checker, options, monitor, None)
                status, message = route.from_optimum(Guess(x, duals))
        elif model.Q is not None:
            aside = partial(_solve, options=_plain(options), monitor=monitor)
            status, message = follow_curved(checker, options, monitor, aside), ""
        else:
            route = Route(checker, options, monitor, presolve(model) if options.presolve else None)
            is_simplex = options.method == "simplex"
            status, message = route.by_simplex() if is_simplex else route.by_barrier()
    except LimitReached as stop:
        return checker.conclude(stop.status)
    except MemoryError as error:
        cause = str(error) if isinstance(error, FactorTooLargeError) else "ran out of memory"
        return checker.conclude(Status.MEMORY_LIMIT, cause)
    except FactorizationError as error:
        return checker.conclude(Status.STALLED, str(error))
    if status is not Status.UNBOUNDED:
        solution = checker.conclude(status, message)
        return replace(solution, theory=theory) if theory else solution

    # Far along a ray every violation looks small, so the iterate is no proof of feasibility.
    monitor.tell(Restarted("with no objective: there is a ray, but is there a feasible point?"))
    if is_chapter:
        options = _plain(options)
    return replace(
        checker.conclude_with_ray(_solve(feasibility_problem(model), options, monitor)),
        theory=theory,
    )


def _plain(options: Options) -> Options:
    """The default method, for a model that is solved on the side."""
    return Options(linear_solver=options.linear_solver, threads=options.threads)


def _is_chapter(options: Options) -> bool:
    return options.method in CHAPTER_METHODS
