"""What a solve has done and proved so far, over its restarts and sub-searches."""

from __future__ import annotations

import math

from ..events import Progress
from ..model import Model
from ..options import Options
from ..runtime.checkpoints import LimitReached
from ..runtime.monitor import Monitor
from .incumbent import Incumbent


class Tally:
    def __init__(self, model: Model, options: Options, monitor: Monitor) -> None:
        self.options, self.monitor, self._sign = options, monitor, model.sign
        self.incumbent = Incumbent(model, options, monitor, self.tell)
        self.nodes = self.open_nodes = self.cuts = 0
        self.node_limit = math.inf if options.node_limit is None else options.node_limit
        self.proved = -math.inf
        """No solution is better than both this and the incumbent, when minimising."""

    @property
    def objective(self) -> float | None:
        return self._stated(self.incumbent.objective)

    @property
    def bound(self) -> float | None:
        return self._stated(min(self.proved, self.incumbent.objective))

    def tell(self, found_by: str | None = None) -> None:
        if not self.monitor.has_listener:
            return
        bound, objective, x = self.bound, self.objective, self.incumbent.x
        state = self.nodes, self.open_nodes, bound, objective, relative_gap(objective, bound)
        solution = x.copy() if found_by and x is not None else None
        monitor = self.monitor
        monitor.tell(
            Progress(monitor.seconds, *state, self.cuts, monitor.pivots, found_by, solution)
        )

    def checkpoint(self) -> None:
        self.tell()
        if status := self.monitor.must_stop():
            raise LimitReached(status)

    def _stated(self, value: float) -> float | None:
        return self._sign * value + 0.0 if math.isfinite(value) else None


def relative_gap(objective: float | None, bound: float | None) -> float | None:
    if objective is None or bound is None or (objective == 0 and bound != 0):
        return None
    return abs(objective - bound) / abs(objective) if objective != bound else 0.0
