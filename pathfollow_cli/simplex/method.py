"""The simplex method: from a point, a basis or nothing, to a vertex that the check accepts."""

from __future__ import annotations

from typing import TypeAlias

from ..candidates import Candidate, Check, Kind, Reply
from ..solution import Status
from .crossover import cross_over, leave_remote_bounds, push_to_bounds
from .form import BoundedForm, Guess
from .phases import FINE, NOISE, Simplex
from .warm_start import WarmStart, resume
from .work_limit import Stopped, WorkLimit

Start: TypeAlias = Guess | WarmStart | None

# Until a vertex is exact, the tolerance falls by this factor, this many times at most...
TIGHTENING, TIGHTENINGS = 1e-3, 8
# ...within these counted nanoseconds, plus this share of the work so far.
LEAST_TIGHTENING_WORK, TIGHTENING_SHARE = 3e7, 0.05
# Nanoseconds to refine and check a vertex, for each variable and each entry.
ROUND_WORK = 150


def begin(form: BoundedForm, start: Start, work_limit: WorkLimit, check: Check) -> Simplex:
    if isinstance(start, WarmStart):
        return resume(form, work_limit, check, start)
    return Simplex(form, work_limit, check)


def optimize(simplex: Simplex, start: Start) -> Status:
    """Reach a basis that is optimal within a fixed tolerance, or a ray that the check accepts."""
    if isinstance(start, Guess):
        cross_over(simplex, start)
    elif start is None and (status := simplex.solve_from_logicals()) is not Status.OPTIMAL:
        return status
    return _to_a_vertex(simplex, FINE)


def tighten(simplex: Simplex, check: Check) -> Status:
    """Offer the vertex, and tighten the tolerance until the check finds it exact to rounding.

    A tolerance cannot tell a tiny optimum, or a tiny reduced cost that acts over a huge distance,
    from 0. Once a vertex has been accepted, this gets only a little more work.
    """
    work_limit, tolerance = simplex.work_limit, FINE
    round_work = ROUND_WORK * (simplex.tableau.n + simplex.form.A.nnz)
    for _ in range(TIGHTENINGS):
        for noise in (NOISE, NOISE**2):
            vertex, worst = simplex.vertex(noise), max(simplex.tableau.infeasibilities())
            reply = check(Candidate(Kind.VERTEX, *vertex, min(tolerance, worst) <= NOISE))
            if reply is Reply.EXACT:
                return Status.OPTIMAL
            if reply is Reply.ACCEPTED:
                simplex.check = None
                work_limit.allow(LEAST_TIGHTENING_WORK + TIGHTENING_SHARE * work_limit.spent)
                work_limit.spend(round_work)
                work_limit.check()
        if not worst:
            break
        tolerance = TIGHTENING * min(tolerance, worst)
        if (status := _to_a_vertex(simplex, tolerance)) is not Status.OPTIMAL:
            return status
    raise Stopped(Status.STALLED, "no basis met the tolerance")


def _to_a_vertex(simplex: Simplex, tolerance: float) -> Status:
    """A repaired basis, or a remote bound, can leave a nonbasic variable between its bounds."""
    status = simplex.optimize(tolerance)
    if status is Status.OPTIMAL and leave_remote_bounds(simplex):
        status = simplex.optimize(tolerance)
    while status is Status.OPTIMAL and push_to_bounds(simplex):
        status = simplex.optimize(tolerance)
    return status
