"""From a model to a checked solution."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .events import Listener, Restarted
from .linalg.factor import FactorizationError, FactorTooLargeError
from .linalg.threads import serial_blas
from .model import Model
from .options import DEFAULT_EPSILON, DEFAULT_TOLERANCE, Options
from .path.default.method import solve_by_default_method
from .path.loop import Monitor
from .proof.certificates import crossed_bounds
from .proof.referee import Referee
from .solution import Solution, Status, TheoryCheck

# The chapter's ε bounds three sums, and the relative gap is made of all of them.
CHAPTER_CHECK_FACTOR = 5


def run(model: Model, options: Options, listener: Listener | None = None) -> Solution:
    """Solve the model, and tell the listener how it goes."""
    monitor = Monitor(options, listener)
    # Overflow in a diverging run is an outcome, which the stopping rules see, and not a fault.
    with serial_blas(), np.errstate(all="ignore"):
        solution = _solve(model, options, monitor)
    return replace(solution, iterations=monitor.iterations, seconds=monitor.seconds)


def _solve(model: Model, options: Options, monitor: Monitor) -> Solution:
    if crossed := crossed_bounds(model):
        return Solution(Status.INFEASIBLE, certificate=crossed)
    is_default = options.method == "auto"
    if is_default:
        referee = Referee(model, options.tol or DEFAULT_TOLERANCE)
    else:
        referee = Referee(model, CHAPTER_CHECK_FACTOR * (options.tol or DEFAULT_EPSILON))
    theory: tuple[TheoryCheck, ...] = ()
    try:
        if is_default:
            status, message = solve_by_default_method(referee, options, monitor), ""
        else:
            from .path.chapter.method import solve_by_chapter_method

            status, message, theory = solve_by_chapter_method(referee, options, monitor)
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
    if not is_default:
        options = Options(linear_solver=options.linear_solver, threads=options.threads)
    return replace(referee.conclude_with_ray(_solve(aimless, options, monitor)), theory=theory)
