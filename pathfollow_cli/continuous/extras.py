"""What follows a solve on request: the exact proof, and then the ranges of its basis."""

from __future__ import annotations

from dataclasses import replace

from ..model import Model
from ..options import Options
from ..proof.checker import MESSAGES
from ..runtime.checkpoints import LimitReached
from ..runtime.monitor import Monitor
from ..solution import Solution, Status

NO_RANGES = "there are no ranges, as the basis is singular in floating point"
# The endings that leave the exact method something to do.
_OPEN = (Status.STALLED, Status.DIVERGED)


def complete(model: Model, solution: Solution, options: Options, monitor: Monitor) -> Solution:
    """If a limit ends this work, that is the status."""
    try:
        if options.exact and (solution.status.is_verdict or solution.status in _OPEN):
            from .exact import prove

            task = "the exact proof"
            solution = prove(model, solution, monitor)
        if options.ranging and solution.status is Status.OPTIMAL and solution.basis:
            from ..simplex.ranging import ranges

            task = "ranging"
            found = ranges(model, solution.basis)
            warnings = solution.warnings if found else (*solution.warnings, NO_RANGES)
            solution = replace(solution, ranges=found, warnings=warnings)
    except (LimitReached, MemoryError) as stop:
        status = stop.status if isinstance(stop, LimitReached) else Status.MEMORY_LIMIT
        cause = MESSAGES.get(status, "ran out of memory")
        message = f"{cause} before {task} was finished; until then the status was {solution.status}"
        return replace(solution, status=status, message=message, certificate=None, exact=None)
    return solution
