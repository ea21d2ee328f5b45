"""A checked vertex of the original model, by way of the presolved one."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ..arrays import Vector
from ..continuous.exact_resolve import appeal
from ..events import Pivoted
from ..presolve import Presolved
from ..proof.checker import EXACT, Checker
from ..runtime.checkpoints import LimitReached
from ..runtime.monitor import Monitor
from ..solution import Status, amended
from .crossover import cross_over, draw_in, push_to_bounds
from .form import BoundedForm, Guess
from .phases import FINE, NOISE, Simplex
from .warm_start import HotStart, WarmStart, resume
from .work_limit import Stopped, WorkLimit

# Until a vertex is exact, the tolerance falls by this factor, this many times at most...
TIGHTENING, TIGHTENINGS = 1e-3, 8
# ...within these counted nanoseconds, plus this share of the work so far.
LEAST_SHARPENING, SHARPENING_SHARE = 3e7, 0.05
# Nanoseconds to refine and check a vertex, for each variable and each entry.
ROUND_WORK = 150


def find_vertex(
    checker: Checker,
    monitor: Monitor,
    presolved: Presolved | None,
    guess: Guess | WarmStart | None = None,
    budget: float = math.inf,
) -> tuple[Status, str]:
    """Cross over from a guess, or run the simplex method from a basis or from the start.

    A guess is a point of the presolved model, if there is one; a basis needs there to be none.
    Returns the status and, for some that are no verdict, the reason.
    """
    work_limit, started, pivots = WorkLimit(monitor, budget), monitor.seconds, monitor.pivots
    try:
        status, reason = _search(checker, work_limit, presolved, guess), ""
    except Stopped as stop:
        status, reason = stop.status, stop.reason
    except LimitReached as stop:
        status, reason = stop.status, ""
    except MemoryError:
        status, reason = Status.MEMORY_LIMIT, "ran out of memory"
    how = "crossover" if isinstance(guess, Guess) else "simplex"
    seconds = monitor.seconds - started
    monitor.tell(
        Pivoted(how, work_limit.pushes, monitor.pivots - pivots, seconds, status.is_verdict)
    )
    return status, reason


def _search(
    checker: Checker,
    work_limit: WorkLimit,
    presolved: Presolved | None,
    guess: Guess | WarmStart | None,
) -> Status:
    work_limit.check()
    had_optimum = checker.has_optimum
    if presolved:
        simplex = Simplex(BoundedForm(presolved.model), work_limit, _Judge(checker, presolved))
        try:
            if (status := _optimize(simplex, guess)) is not Status.OPTIMAL:
                return status
        except Stopped as stop:
            # A certificate may not survive postsolve, but its basis is a good start.
            if stop.status is not Status.STALLED:
                raise
        x, duals, basic = simplex.vertex()
        assert basic is not None
        guess = Guess(*presolved.restore_vertex(x, duals, basic))

    form, memory = BoundedForm(checker.model, checker.evaluator.scaling), None
    if isinstance(guess, WarmStart):
        simplex, memory = resume(form, work_limit, _Judge(checker), guess), guess.memory
    else:
        simplex = Simplex(form, work_limit, _Judge(checker))
    try:
        if (status := _optimize(simplex, guess)) is not Status.OPTIMAL:
            return status
        if (status := _sharpen(simplex, checker)) is not Status.OPTIMAL:
            return status
    except (Stopped, LimitReached) as stop:
        # Where tiny pivots matter, a vertex that is nearly exact can be far from optimal.
        if checker.has_vertex and not had_optimum and simplex.is_ill_conditioned:
            checker.withdraw_vertex()
        if not checker.has_vertex:
            return _after_stop(simplex, checker, stop)
        if stop.status is not Status.STALLED:
            return Status.OPTIMAL
    else:
        cold_work = (
            memory.cold_work if memory else work_limit.monitor.barrier_work + work_limit.spent
        )
        checker.best = amended(checker.best, memory=HotStart(simplex, memory, cold_work))
    if verdict := appeal(simplex, checker):
        return verdict
    raise Stopped(Status.STALLED, "the optimum turns on digits that a double does not have")


def _after_stop(simplex: Simplex, checker: Checker, stop: Stopped | LimitReached) -> Status:
    """A verdict from rational pivots, if rounding is what stopped the others. Otherwise raises."""
    if checker.has_optimum:
        raise stop
    last = simplex.vertex() if isinstance(stop, Stopped) else simplex.last_point()
    checker.offer_point(last.x, last.duals)
    is_stuck = stop.status is Status.STALLED and not simplex.work_limit.is_spent
    if is_stuck and (verdict := appeal(simplex, checker)):
        return verdict
    raise stop


def _sharpen(simplex: Simplex, checker: Checker) -> Status:
    """Offer the vertex, and tighten the tolerance until it is exact to rounding.

    A tolerance cannot tell a tiny optimum, or a tiny reduced cost that acts over a huge distance,
    from 0. Once a vertex has passed, this gets only a little more work.
    """
    work_limit, tolerance = simplex.work_limit, FINE
    round_work = ROUND_WORK * (simplex.tableau.n + simplex.form.A.nnz)
    for _ in range(TIGHTENINGS):
        for noise in (NOISE, NOISE**2):
            vertex, worst = simplex.vertex(noise), max(simplex.tableau.infeasibilities())
            checker.offer_vertex(*vertex, is_settled=min(tolerance, worst) <= NOISE)
            if checker.backward_error <= EXACT:
                return Status.OPTIMAL
            if checker.has_vertex:
                simplex.judge = None
                work_limit.allow(LEAST_SHARPENING + SHARPENING_SHARE * work_limit.spent)
                work_limit.spend(round_work)
                work_limit.check()
        if not worst:
            break
        tolerance = TIGHTENING * min(tolerance, worst)
        if (status := _polish(simplex, tolerance)) is not Status.OPTIMAL:
            return status
    raise Stopped(Status.STALLED, "no basis met the tolerance")


def _optimize(simplex: Simplex, guess: Guess | WarmStart | None) -> Status:
    if isinstance(guess, Guess):
        cross_over(simplex, guess)
    elif guess is None and (status := simplex.solve_from_logicals()) is not Status.OPTIMAL:
        return status
    return _polish(simplex, FINE)


def _polish(simplex: Simplex, tolerance: float) -> Status:
    """A repaired basis, or a remote bound, can leave a nonbasic variable between its bounds."""
    status = simplex.optimize(tolerance)
    if status is Status.OPTIMAL and draw_in(simplex):
        status = simplex.optimize(tolerance)
    while status is Status.OPTIMAL and push_to_bounds(simplex):
        status = simplex.optimize(tolerance)
    return status


@dataclass(frozen=True)
class _Judge:
    checker: Checker
    presolved: Presolved | None = None

    def proves_infeasible(self, duals: Vector) -> bool:
        presolved = self.presolved
        duals = presolved.restore_dual_ray(duals) if presolved else duals
        return self.checker.offer_farkas(duals, is_basic=True)

    def proves_dual_infeasible(self, columns: Vector) -> bool:
        presolved = self.presolved
        columns = presolved.restore_ray(columns) if presolved else columns
        return self.checker.offer_ray(columns, is_basic=True)
