"""Which driver a model goes to. The integer search is imported only when it is needed."""

from __future__ import annotations

from .continuous import solver
from .events import Listener
from .linalg.gpu import availability
from .model import Model
from .options import Options
from .simplex.warm_start import HotStart
from .solution import Solution


def run(
    model: Model,
    options: Options,
    listener: Listener | None = None,
    start: Solution | HotStart | None = None,
) -> Solution:
    """Solve the model, and tell the listener how it goes."""
    availability.require_for(options.linear_solver)
    try:
        if model.is_continuous:
            return solver.run(model, options, listener, start)
        from .mip.solver import run as search

        return search(model, options, listener, start if isinstance(start, Solution) else None)
    finally:
        availability.release_memory()
