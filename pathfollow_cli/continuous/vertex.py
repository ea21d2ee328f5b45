"""One attempt by the simplex method: on the reduced models, on the original, and in fractions."""

from __future__ import annotations

from contextlib import suppress

from ..candidates import Candidate, Kind, Stop, through
from ..events import Pivoted
from ..linalg.sparse.matrix_scaling import MatrixScaling
from ..presolve import Folded, Presolved
from ..proof.checker import Checker
from ..runtime.checkpoints import LimitReached
from ..simplex.method import Start, begin, optimize, tighten
from ..simplex.solve import Guess, Simplex
from ..simplex.warm_start import HotStart, WarmStart
from ..simplex.work_limit import Stopped, WorkLimit
from ..solution import Status
from .exact_resolve import resolve_exactly

# Crossover begins on a folded model if that has under this share of the rows and columns.
WELL_FOLDED = 0.5


def find_vertex(
    checker: Checker,
    presolved: Presolved | None,
    start: Start,
    work_limit: WorkLimit,
    folded: Folded | None = None,
) -> Stop:
    """Cross over from a guess, or run the simplex method from a basis or from nothing.

    A guess is a point of the most reduced of the models; a basis needs the original alone.
    """
    monitor = work_limit.monitor
    started, pivots = monitor.seconds, monitor.pivots
    try:
        work_limit.check()
        if folded and isinstance(start, Guess):
            start = _on_folded(work_limit, folded, start)
        reached = _on_presolved(checker, work_limit, presolved, start) if presolved else start
        if not isinstance(reached, Status):
            reached = _on_original(checker, work_limit, reached)
        stop = Stop(reached)
    except Stopped as stopped:
        stop = Stop(stopped.status, stopped.reason)
    except LimitReached as limit:
        stop = Stop(limit.status)
    except MemoryError:
        stop = Stop(Status.MEMORY_LIMIT)
    how = "crossover" if isinstance(start, Guess) else "simplex"
    work = work_limit.pushes, monitor.pivots - pivots, monitor.seconds - started
    monitor.tell(Pivoted(how, *work, stop.status.is_verdict))
    return stop


def _on_folded(work_limit: WorkLimit, folded: Folded, guess: Guess) -> Guess:
    """The guess, unfolded. A push here takes a whole class to its bounds, which spares many."""
    if folded.share_left < WELL_FOLDED:
        simplex = begin(folded.model, MatrixScaling(folded.model.A), guess, work_limit, None)
        with suppress(Stopped):  # If a limit was the cause, it will act again.
            optimize(simplex, guess)
            guess = simplex.vertex()
    return Guess(*folded.restore(guess.x, guess.duals))


def _on_presolved(
    checker: Checker, work_limit: WorkLimit, presolved: Presolved, start: Start
) -> Status | Guess:
    """The status of a ray that was accepted; or else the last basis, postsolved."""
    check = through(presolved.restore, checker.check)
    simplex = begin(presolved.model, MatrixScaling(presolved.model.A), start, work_limit, check)
    try:
        if (status := optimize(simplex, start)) is not Status.OPTIMAL:
            return status
    except Stopped as stopped:
        # A certificate may not survive postsolve, but its basis is a good start.
        if stopped.status is not Status.STALLED or work_limit.is_spent:
            raise
    x, duals, basic = simplex.vertex()
    assert basic is not None
    return Guess(*presolved.restore_vertex(x, duals, basic))


def _on_original(checker: Checker, work_limit: WorkLimit, start: Start) -> Status:
    simplex = begin(checker.model, checker.evaluator.scaling, start, work_limit, checker.check)
    if (status := _to_a_verdict(simplex, checker, start)) is Status.OPTIMAL:
        earlier = start.memory if isinstance(start, WarmStart) else start
        work = work_limit.monitor.barrier_work + work_limit.spent
        work = earlier.cold_work if isinstance(earlier, HotStart) else work
        checker.annotate(memory=HotStart(simplex.lp, checker.model.A, work))
    return status


def _to_a_verdict(simplex: Simplex, checker: Checker, start: Start) -> Status:
    had_optimum = checker.has_optimum
    try:
        if (status := optimize(simplex, start)) is not Status.OPTIMAL:
            return status
        if not isinstance(start, HotStart):
            simplex.tableau.factors.free_workspace()  # The check can use its memory.
        if (status := tighten(simplex, checker.check)) is not Status.OPTIMAL:
            return status
    except (Stopped, LimitReached) as stopped:
        # Where tiny pivots matter, a vertex that is nearly exact can be far from optimal.
        if checker.has_vertex and not had_optimum and simplex.lp.is_ill_conditioned:
            checker.withdraw_vertex()
        if not checker.has_vertex:
            return _after_stop(simplex, checker, stopped)
        if stopped.status is not Status.STALLED:
            return Status.OPTIMAL
    if verdict := resolve_exactly(simplex, checker):
        return verdict
    raise Stopped(Status.STALLED, "the optimum turns on digits that a double does not have")


def _after_stop(simplex: Simplex, checker: Checker, stopped: Stopped | LimitReached) -> Status:
    """A verdict from rational pivots, if rounding is what stopped the others. Otherwise raises."""
    if checker.has_optimum:
        raise stopped
    last = simplex.vertex() if isinstance(stopped, Stopped) else simplex.last_point()
    checker.check(Candidate(Kind.INTERIOR, last.x, last.duals))
    is_stuck = stopped.status is Status.STALLED and not simplex.work_limit.is_spent
    if is_stuck and (verdict := resolve_exactly(simplex, checker)):
        return verdict
    raise stopped
