"""Checks an answer, and turns to the solver only where the answer alone cannot settle it."""

from __future__ import annotations

from dataclasses import replace

from .errors import InputError
from .model import Model
from .options import ANY_GAP, DEFAULT_VERIFY_TOLERANCE, Options
from .proof import discrete_verification, verification
from .proof.checks import Report
from .solution import Basis, Ranges, Solution, Status

# How long a search may take to bear out an infeasibility that has no certificate.
SEARCH_SECONDS = 60.0


def verify(
    model: Model, solution: Solution, *, tol: float = DEFAULT_VERIFY_TOLERANCE, exact: bool = False
) -> Report:
    def solve(model: Model, tol: float) -> Solution:
        from .continuous import solver

        crossover = "on" if model.Q is None else "auto"
        try:
            strict = solver.run(model, Options(crossover=crossover))
            if strict.status is solution.status:
                return strict
            return solver.run(model, Options(crossover=crossover, tol=tol))
        except InputError as error:  # The objective is not convex.
            return Solution(Status.STALLED, message=error.cause)

    def verify_continuous(model: Model, solution: Solution) -> Report:
        return verification.verify(
            model, solution, tol=tol, exact=exact, solve=solve, find_ranges=_find_ranges
        )

    if model.is_continuous:
        return verify_continuous(model, solution)
    return discrete_verification.verify(
        model, solution, tol=tol, exact=exact, verify_continuous=verify_continuous, search=_search
    )


def _find_ranges(model: Model, basis: Basis) -> Ranges | None:
    from .simplex.ranging import ranges

    return ranges(model, basis)


def _search(model: Model) -> Solution:
    """For any solution at all. The objective stays, since it guides the branching."""
    from . import dispatch

    return dispatch.run(replace(model, Q=None), Options(time_limit=SEARCH_SECONDS, gap=ANY_GAP))
