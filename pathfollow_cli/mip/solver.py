"""From a user's model and options to a solution: what comes before the search, and after it."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from ..analysis.patterns import matching
from ..arrays import Vector
from ..errors import InputError, OptionError
from ..events import Listener, Restarted
from ..model import Model
from ..options import CHAPTER_METHODS, Options
from ..proof.checker import MESSAGES
from ..runtime.checkpoints import LimitReached, watching
from ..runtime.monitor import Monitor
from ..runtime.threads import serial_blas
from ..solution import Solution, Status, amended
from . import rays, verdicts
from .incumbent import Incumbent, Unbounded
from .program import IntegerProgram, program_for
from .search import search
from .starts import take_start, values_of
from .tally import Tally, relative_gap
from .task import PresolveFailed, Task

RELAX = "use --relax, or relax=True in Python, to solve the continuous relaxation"
# Two objectives of one solution that are within this share differ only by rounding.
AGREEMENT = 1e-9
UNRESOLVED = "rounding kept the search from settling some of its nodes"


def run(
    model: Model,
    options: Options,
    listener: Listener | None = None,
    start: Solution | None = None,
    debug_solution: Vector | None = None,
) -> Solution:
    """Solve the model, and tell the listener how it goes. See `debugging` for the last argument."""
    _refuse_what_cannot_be_solved(model, options)
    given, warnings = None if start is None else values_of(model, start), tuple[str, ...]()
    monitor = Monitor(options, listener)
    tally = Tally(model, options, monitor)
    incumbent = tally.incumbent
    try:
        with serial_blas(), np.errstate(all="ignore"), watching(monitor.watch):
            try:
                program = program_for(model)
                warnings = () if given is None else take_start(program, tally, given)
                _search(replace(program, debug_solution=debug_solution), tally)
                if rays.may_have_missed_one(program, incumbent):
                    tally.proved = -math.inf
            except Unbounded as found:
                tally.proved, solution = -math.inf, verdicts.unbounded(model, found.x, found.ray)
            else:
                solution = _verdict(tally)
    except (LimitReached, MemoryError) as error:
        status = error.status if isinstance(error, LimitReached) else Status.MEMORY_LIMIT
        solution = verdicts.best_so_far(incumbent, status, MESSAGES[status])
    tally.tell()
    return amended(
        solution,
        bound=tally.bound,
        gap=relative_gap(solution.objective, tally.bound),
        nodes=tally.nodes,
        iterations=monitor.iterations,
        pivots=monitor.pivots,
        seconds=monitor.seconds,
        warnings=warnings + monitor.warnings + solution.warnings,
        memory=None,
        column_names=model.column_names,
        row_names=model.row_names,
    )


def _refuse_what_cannot_be_solved(model: Model, options: Options) -> None:
    if model.Q is not None:
        cause = "a quadratic objective cannot be combined with integer columns, sets or indicators"
        raise InputError(cause, remedy=RELAX)
    if options.only:
        matching(model, options.only, "only")
    if options.method in CHAPTER_METHODS:
        raise OptionError("method", f"{options.method} is for continuous models; {RELAX}")


def _search(program: IntegerProgram, tally: Tally) -> None:
    task = Task(
        tally,
        tally.incumbent,
        tally.incumbent.offer,
        presolves=False,
        is_main=True,
        is_empty_box=partial(_is_empty, tally),
        most_nodes=tally.node_limit,
    )
    if tally.options.presolve:
        with suppress(PresolveFailed):
            presolved = replace(task, presolves=True, is_empty_box=_give_up_presolve)
            tally.proved = max(search(program, presolved), tally.proved)
            return
        tally.proved = -math.inf
        tally.monitor.tell(Restarted("without presolve"))
    tally.proved = max(search(program, task), tally.proved)


def _give_up_presolve(box: IntegerProgram) -> bool:
    """A ray is needed in the model's own columns."""
    raise PresolveFailed


def _is_empty(tally: Tally, box: IntegerProgram) -> bool:
    """With rational data, a program whose relaxation is unbounded is itself so, or infeasible."""
    if (ray := rays.ray_of(box, tally.incumbent)) is not None:
        rays.follow(ray, tally.incumbent)
    model = tally.incumbent.model
    level = replace(model, c=np.zeros_like(model.c))
    any_solution = Incumbent(level, tally.options, tally.monitor, lambda source: None)
    aimless = IntegerProgram(box.model.without_objective(), box.integer, box.sets)
    task = Task(
        tally, any_solution, any_solution.offer, tally.options.presolve, most_nodes=tally.node_limit
    )
    bound = search(aimless, task)
    if any_solution.x is None:
        if bound < math.inf and tally.node_limit < math.inf:
            raise LimitReached(Status.NODE_LIMIT)
        return bound == math.inf
    if ray is not None:
        raise Unbounded(any_solution.x, ray)
    return False


def _verdict(tally: Tally) -> Solution:
    """Of a search that has no open node left."""
    incumbent = tally.incumbent
    if tally.proved < incumbent.good_enough():
        return verdicts.best_so_far(incumbent, Status.STALLED, UNRESOLVED)
    if incumbent.x is None:
        return verdicts.infeasible(incumbent)
    solution, searched = verdicts.optimal(incumbent, tally.options), incumbent.objective
    assert solution.objective is not None
    incumbent.objective, incumbent.x = incumbent.model.sign * solution.objective, solution.x
    # The search pruned by the objective as it was before the last linear program.
    if incumbent.objective - searched > AGREEMENT * abs(searched):
        tally.proved = min(tally.proved, searched)
        if tally.proved < incumbent.good_enough():
            return verdicts.best_so_far(incumbent, Status.STALLED, UNRESOLVED)
    return solution
