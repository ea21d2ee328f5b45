"""The supernodal L D L' factorisation: analyse once, factorise often."""

from functools import partial

import numpy as np

from ..arrays import Vector, where
from ..machine import require_memory
from ._ldl import TaskBoard, Worker
from ._triangular import Substitution
from .factor import FactorTooLargeError
from .layout import lay_out
from .ordering import Elimination, Graph
from .schedule import schedule_factorization, share_substitution
from .threads import Team, reserve_blas_buffers


class SupernodalLDL:
    """A `Factor` with static pivots, whose signs are given for each node of the graph."""

    name = "supernodal LDL'"

    def __init__(self, graph: Graph, elimination: Elimination, signs: Vector, team: Team) -> None:
        try:
            require_memory(8 * elimination.nonzeros)
            layout = lay_out(graph, elimination)
            require_memory(8 * (layout.value_start[-1] + len(layout.matrix_rows)))  # L, and K
            values, self._pivots = np.empty(layout.value_start[-1]), np.empty(graph.nodes)
            schedule = schedule_factorization(layout, team)
            self._workers = [
                Worker(layout, schedule, signs[layout.order], values, self._pivots)
                for _ in range(schedule.threads)
            ]
        except MemoryError:
            raise FactorTooLargeError(elimination.nonzeros) from None
        self.order = layout.order
        self.matrix_start, self.matrix_rows = layout.matrix_start, layout.matrix_rows
        self.threads, self._tasks = schedule.threads, len(schedule.task_start) - 1
        self._team = team
        share_of = share_substitution(layout, team)
        self._top, *self._shares = (
            Substitution(layout, values, where(share_of == share))
            for share in range(share_of.max(initial=0) + 1)
        )
        share_of_column = share_of[layout.panel_of]
        self._masks = [share_of_column == share + 1 for share in range(len(self._shares))]
        reserve_blas_buffers(max(self.threads, len(self._shares)))
        self.mended = 0
        """How many pivots the last factorisation replaced."""

    def factorize(self, matrix: Vector) -> None:
        board = TaskBoard(self._tasks)
        self.mended = sum(self._team.run([partial(w.run, board, matrix) for w in self._workers]))

    def solve(self, rhs: Vector) -> Vector:
        x = self._forward_in_shares(rhs) if self._shares else rhs
        self._top.forward(x)
        x /= self._pivots
        self._top.backward(x)
        if self._shares:
            self._team.run([partial(share.backward, x) for share in self._shares])
        return x

    def _forward_in_shares(self, x: Vector) -> Vector:
        """Shares write to common ancestors, so each has its own term of the right-hand side."""
        terms = [x * mask for mask in self._masks[1:]]
        for term in terms:
            x -= term
        shares = zip(self._shares, [x, *terms], strict=True)
        self._team.run([partial(share.forward, term) for share, term in shares])
        for term in terms:
            x += term
        return x
