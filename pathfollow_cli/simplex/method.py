"""The simplex method: from a point, a basis or nothing, to a vertex that the check accepts."""

from __future__ import annotations

from typing import TypeAlias

from ..candidates import Candidate, Check, Kind, Reply
from ..linalg.sparse.matrix_scaling import MatrixScaling
from ..model import ContinuousModel
from ..solution import Status
from . import _units
from ._lp import LinearProgram
from ._tableau import Outcome
from .crossover import cross_over, leave_remote_bounds, push_to_bounds, push_until
from .solve import FINE, NOISE, Guess, Simplex, new_program
from .warm_start import HotStart, WarmStart, take_basis, take_sides
from .work_limit import Stopped, WorkLimit

Start: TypeAlias = Guess | WarmStart | HotStart | None
"""The program of a `HotStart` is solved in place."""

# Until a vertex is exact, the tolerance falls by this factor, this many times at most...
TIGHTENING, TIGHTENINGS = 1e-3, 8
# ...within these counted nanoseconds, plus this share of the work so far.
LEAST_TIGHTENING_WORK, TIGHTENING_SHARE = 3e7, 0.05
# Nanoseconds to refine and check a vertex, for each variable and each entry.
ROUND_WORK = 150
_DONE = Outcome.DONE


def begin(
    model: ContinuousModel,
    scaling: MatrixScaling,
    start: Start,
    limit: WorkLimit,
    check: Check | None,
) -> Simplex:
    if isinstance(start, HotStart):
        return Simplex(model, start.lp, limit, check, is_warm=True)
    if not isinstance(start, WarmStart):
        return Simplex(model, new_program(scaling), limit, check)
    remembered = start.remembered()
    simplex = Simplex(model, remembered or new_program(scaling), limit, check, is_warm=True)
    (take_sides if remembered else take_basis)(simplex.tableau, start.basis)
    limit.spend(simplex.tableau.work)
    return simplex


def optimize(simplex: Simplex, start: Start) -> Status:
    """Reach a basis that is optimal within a fixed tolerance, or a ray that the check accepts."""
    if isinstance(start, Guess):
        cross_over(simplex, start)
    elif start is None and (status := simplex.optimize(None)) is not Status.OPTIMAL:
        return status
    return _to_a_vertex(simplex, FINE)


def tighten(simplex: Simplex, check: Check) -> Status:
    """Offer the vertex, and tighten the tolerance until the check finds it exact to rounding.

    A tolerance cannot tell a tiny optimum, or a tiny reduced cost that acts over a huge distance,
    from 0. Once a vertex has been accepted, this gets only a little more work.
    """
    work_limit, tolerance = simplex.work_limit, FINE
    round_work = ROUND_WORK * (simplex.tableau.n + simplex.model.A.nnz)
    for _ in range(TIGHTENINGS):
        for noise in (NOISE, NOISE**2):
            vertex, worst = simplex.vertex(noise), simplex.lp.infeasibility()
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


def few_pivots(model: ContinuousModel, lp: LinearProgram, work: float) -> bool:
    """Whether a warm solve reaches a vertex within this much work, and with no complication."""
    if not _units.take_data(lp, model):
        return False
    lp.begin(is_warm=True)
    lp.start(FINE)
    tableau, until = lp.tableau, lp.tableau.work + work
    if lp.run(until) != _DONE:
        return False
    if not tableau.is_at_near_bounds():  # As when a row that was tight has been deleted.
        lp.distrust_updates()
        push_until(tableau, until)
        lp.start(FINE)
        if lp.run(until) != _DONE or not tableau.is_at_near_bounds():
            return False
    _units.refine(lp, 1)
    return True


def _to_a_vertex(simplex: Simplex, tolerance: float) -> Status:
    """A repaired basis, or a remote bound, can leave a nonbasic variable between its bounds."""
    status = simplex.optimize(tolerance)
    if status is not Status.OPTIMAL or simplex.tableau.is_at_near_bounds():
        return status
    if leave_remote_bounds(simplex):
        status = simplex.optimize(tolerance)
    while status is Status.OPTIMAL and push_to_bounds(simplex):
        status = simplex.optimize(tolerance)
    return status
