"""A short cut for a small model that a `Solver` solves again, with nobody watching.

The driver, its monitor and its checker take several times as long to set up as such a solve takes.
So this tries the usual first steps without them. If those fall short, the driver carries on.
"""

from __future__ import annotations

from time import perf_counter

from ..model import Model
from ..options import Options
from ..proof.checker import NEGLIGIBLE, exact_optimum
from ..runtime.threads import serial_blas
from ..simplex._lp import LinearProgram
from ..simplex._units import point
from ..simplex.method import few_pivots
from ..simplex.solve import NOISE
from ..solution import Solution
from .exact_resolve import MAGNIFICATION

# The most rows and entries, and the most counted nanoseconds. No limit needs to act within those.
LARGEST, WORK = 50_000, 3e6
# BLAS starts no thread for a basis with fewer rows than this.
FEW_ROWS = 100
# What is taken for 0 in the scaled vertex: at first, and if the vertex has true values that small.
NOISES = NOISE, 1e-18


def solve_quickly(model: Model, options: Options, lp: LinearProgram) -> Solution | None:
    """An optimum that is exact to rounding, at a well-conditioned basis; or None."""
    started, tableau, limit = perf_counter(), lp.tableau, options.time_limit
    if options.ranging or options.exact or (options.tol or 1) < NEGLIGIBLE:
        return None
    if tableau.m + len(model.A.data) > LARGEST or (limit is not None and limit < 1):
        return None
    pivots = tableau.pivots
    if tableau.m < FEW_ROWS:
        is_reached = few_pivots(model, lp, WORK)
    else:
        with serial_blas():
            is_reached = few_pivots(model, lp, WORK)
    if not is_reached or lp.infeasibility() > NOISE or tableau.magnified(MAGNIFICATION):
        return None
    for noise in NOISES:
        if solution := exact_optimum(model, *point(lp, noise)):
            vars(solution).update(
                pivots=tableau.pivots - pivots,
                seconds=perf_counter() - started,
                column_names=model.column_names,
                row_names=model.row_names,
            )
            return solution
    return None
