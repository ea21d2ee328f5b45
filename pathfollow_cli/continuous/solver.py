"""From a user's model and options to a solution: what comes before the driver, and after it."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..analysis.patterns import matching
from ..arrays import Mask
from ..candidates import FAILURES
from ..errors import OptionError
from ..events import Listener
from ..model import ContinuousModel, Model
from ..options import CHAPTER_METHODS, Options
from ..proof.checker import MESSAGES
from ..runtime.checkpoints import LimitReached, watching
from ..runtime.monitor import Monitor
from ..runtime.threads import serial_blas
from ..simplex.warm_start import HotStart
from ..solution import Solution, Status, amended
from . import driver
from .starts import aligned, no_worse_than

LINEAR_ONLY = "is for linear programs, and this objective is quadratic"
NO_RANGES = "there are no ranges, as the basis is singular in floating point"


def run(
    model: Model,
    options: Options,
    listener: Listener | None = None,
    start: Solution | HotStart | None = None,
) -> Solution:
    """Solve the model, and tell the listener how it goes.

    A `HotStart` must have the model's matrix, and is changed by the solve.
    """
    assert model.is_continuous
    _check_options(model, options, start)
    is_ranged = matching(model, options.only, "only") if options.only else None
    monitor, plain = Monitor(options, listener), model.continuous()
    start, warnings = aligned(model, start) if isinstance(start, Solution) else (start, ())
    if options.ranging or options.exact:
        options = replace(options, crossover="on")
    try:
        # Overflow in a diverging run is an outcome, which the stopping rules see, and not a fault.
        with serial_blas(), np.errstate(all="ignore"), watching(monitor.watch):
            if model.Q is not None:
                from .nearly_convex import solve_if_convex

                solution = solve_if_convex(model, options, monitor)
            else:
                solution = driver.solve(plain, options, monitor, start)
                solution = _with_proof_and_ranges(plain, solution, options, monitor, is_ranged)
    except (LimitReached, MemoryError) as error:
        solution = Solution(_status_of(error), message=MESSAGES[_status_of(error)])
    if isinstance(start, Solution) and not solution.status.is_verdict:
        with suppress(MemoryError), np.errstate(all="ignore"):
            solution = no_worse_than(start, solution, driver.checker_for(plain, options))
    has_no_basis = options.crossover == "off" or model.Q is not None
    return amended(
        solution,
        basis=None if has_no_basis else solution.basis,
        memory=None if has_no_basis else solution.memory,
        iterations=monitor.iterations,
        pivots=monitor.pivots,
        seconds=monitor.seconds,
        warnings=warnings + monitor.warnings + solution.warnings,
        column_names=model.column_names,
        row_names=model.row_names,
    )


def _check_options(model: Model, options: Options, start: object) -> None:
    if start and options.method in CHAPTER_METHODS:
        raise OptionError("start", f"is not used by method {options.method}")
    if model.Q is None:
        return
    for name in ("ranging", "exact"):
        if getattr(options, name):
            raise OptionError(name, LINEAR_ONLY)
    if options.method != "auto":
        raise OptionError("method", f"{options.method} {LINEAR_ONLY}")
    if options.crossover == "on":
        raise OptionError("crossover", f"on {LINEAR_ONLY}")
    if start:
        raise OptionError("start", LINEAR_ONLY)


def _with_proof_and_ranges(
    model: ContinuousModel,
    solution: Solution,
    options: Options,
    monitor: Monitor,
    is_ranged: Mask | None,
) -> Solution:
    """As far as the options ask. If a limit ends this work, a verdict stands without it."""
    try:
        if options.exact and (solution.status.is_verdict or solution.status in FAILURES):
            from .exact import prove

            missing = "the exact proof" + " and the ranges" * options.ranging
            solution = prove(driver.checker_for(model, options), solution, monitor)
        if options.ranging and solution.status is Status.OPTIMAL and solution.basis:
            from ..simplex.ranging import ranges

            missing = "the ranges"
            found = ranges(model, solution.basis, is_ranged)
            warnings = solution.warnings if found else (*solution.warnings, NO_RANGES)
            solution = replace(solution, ranges=found, warnings=warnings)
    except (LimitReached, MemoryError) as error:
        status = _status_of(error)
        if not solution.status.is_verdict:
            return replace(solution, status=status, message=MESSAGES[status])
        cause = "memory ran out" if status is Status.MEMORY_LIMIT else "the run was stopped first"
        lack = f"the answer lacks {missing}, as {cause}"
        return replace(solution, message=lack, warnings=(*solution.warnings, lack))
    return solution


def _status_of(error: LimitReached | MemoryError) -> Status:
    return error.status if isinstance(error, LimitReached) else Status.MEMORY_LIMIT
