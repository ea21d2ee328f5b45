"""A checked vertex of the original model, by way of the presolved one."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ..arrays import Vector
from ..events import Pivoted
from ..monitor import Monitor
from ..presolve import Presolved
from ..proof.referee import Referee
from ..solution import Status
from .crossover import cross_over, push_to_bounds
from .effort import Effort, Stopped
from .form import BoundedForm, Guess
from .phases import FINE, NOISE, Simplex

# Each time that the referee refuses a vertex, the simplex method goes on to the next of these.
TOLERANCES = (FINE, 1e-11, 1e-13)


def find_vertex(
    referee: Referee,
    monitor: Monitor,
    presolved: Presolved | None,
    guess: Guess | None = None,
    budget: float = math.inf,
) -> tuple[Status, str]:
    """Cross over from a guess or, with none, run the simplex method from the start.

    The guess is a point of the presolved model, if there is one. Returns the status and, for some
    that are no verdict, the reason.
    """
    effort, started, pivots = Effort(monitor, budget), monitor.seconds, monitor.pivots
    try:
        status, reason = _search(referee, effort, presolved, guess), ""
    except Stopped as stop:
        status, reason = stop.status, stop.reason
    except MemoryError:
        status, reason = Status.MEMORY_LIMIT, "ran out of memory"
    how = "simplex" if guess is None else "crossover"
    seconds = monitor.seconds - started
    monitor.tell(Pivoted(how, effort.pushes, monitor.pivots - pivots, seconds, status.is_verdict))
    return status, reason


def _search(
    referee: Referee, effort: Effort, presolved: Presolved | None, guess: Guess | None
) -> Status:
    effort.check()
    has_optimum = referee.has_optimum
    if presolved:
        judge = None if has_optimum else _Judge(referee, presolved)
        simplex = Simplex(BoundedForm(presolved.model), effort, judge)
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

    simplex = Simplex(BoundedForm(referee.model), effort, None if has_optimum else _Judge(referee))
    try:
        status = _optimize(simplex, guess)
        for tolerance in (*TOLERANCES[1:], None):
            if status is not Status.OPTIMAL:
                return status
            if any(referee.offer_vertex(*simplex.vertex(noise)) for noise in (NOISE, 0.0)):
                return status
            if tolerance:
                status = _polish(simplex, tolerance)
        raise Stopped(Status.STALLED, "no basis met the tolerance")
    except Stopped:
        if not has_optimum:
            referee.offer_point(*simplex.vertex()[:2])
        raise


def _optimize(simplex: Simplex, guess: Guess | None) -> Status:
    if guess is not None:
        cross_over(simplex, guess)
    elif (status := simplex.solve_from_logicals()) is not Status.OPTIMAL:
        return status
    return _polish(simplex, FINE)


def _polish(simplex: Simplex, tolerance: float) -> Status:
    """A repaired basis, or a remote bound, can leave a nonbasic variable between its bounds."""
    status = simplex.optimize(tolerance)
    while status is Status.OPTIMAL and push_to_bounds(simplex):
        status = simplex.optimize(tolerance)
    return status


@dataclass(frozen=True)
class _Judge:
    referee: Referee
    presolved: Presolved | None = None

    def proves_infeasible(self, duals: Vector) -> bool:
        presolved = self.presolved
        return self.referee.offer_farkas(presolved.restore_dual_ray(duals) if presolved else duals)

    def proves_dual_infeasible(self, columns: Vector) -> bool:
        presolved = self.presolved
        return self.referee.offer_ray(presolved.restore_ray(columns) if presolved else columns)
