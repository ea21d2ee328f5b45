"""The first relaxation of a search, by the barrier where that is faster."""

from __future__ import annotations

from ..candidates import FAILURES
from ..continuous import driver
from ..linalg.sparse.matrix_scaling import MatrixScaling
from ..model import ContinuousModel
from ..options import Options
from ..runtime.checkpoints import LimitReached
from ..runtime.monitor import Monitor
from ..simplex._lp import LinearProgram
from ..simplex._units import take_data
from ..simplex.solve import new_program
from ..simplex.warm_start import HotStart

# The barrier takes a relaxation with at least this many rows, and this many entries.
MANY_ROWS, MANY_ENTRIES = 1000, 8000


def _at_the_logicals(model: ContinuousModel) -> LinearProgram:
    lp = new_program(MatrixScaling(model.A))
    take_data(lp, model)
    return lp


def first_relaxation(model: ContinuousModel, options: Options, monitor: Monitor) -> LinearProgram:
    """A program that is at the optimum or has yet to be solved."""
    is_large = model.A.shape[0] >= MANY_ROWS and model.A.nnz >= MANY_ENTRIES
    if options.method == "simplex" or not is_large:
        return _at_the_logicals(model)
    settings = Options(
        crossover="on",
        max_iter=options.max_iter,
        threads=options.threads,
        presolve=options.presolve,
        linear_solver=options.linear_solver,
    )
    solution = driver.solve(model, settings, monitor)
    if isinstance(solution.memory, HotStart):
        return solution.memory.lp
    if not (solution.status.is_verdict or solution.status in FAILURES):
        raise LimitReached(solution.status)
    # The search forgives rows that are missed by a little, which the certificate does not.
    return _at_the_logicals(model)
