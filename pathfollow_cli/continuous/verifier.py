"""Checks a solution, and turns to the solver only for ranges, or if errors could hide something."""

from __future__ import annotations

from ..errors import InputError
from ..model import Model
from ..options import DEFAULT_VERIFY_TOLERANCE, Options
from ..proof import verification
from ..proof.checks import Report
from ..solution import Basis, Ranges, Solution, Status


def verify(
    model: Model, solution: Solution, *, tol: float = DEFAULT_VERIFY_TOLERANCE, exact: bool = False
) -> Report:
    def solve(model: Model, tol: float) -> Solution:
        from . import solver

        crossover = "on" if model.Q is None else "auto"
        try:
            strict = solver.run(model, Options(crossover=crossover))
            if strict.status is solution.status:
                return strict
            return solver.run(model, Options(crossover=crossover, tol=tol))
        except InputError as error:  # The objective is not convex.
            return Solution(Status.STALLED, message=error.cause)

    return verification.verify(
        model, solution, tol=tol, exact=exact, solve=solve, find_ranges=_find_ranges
    )


def _find_ranges(model: Model, basis: Basis) -> Ranges | None:
    from ..simplex.ranging import ranges

    return ranges(model, basis)
