"""The supernodal L D L' factorisation: analyse once, factorise often.

No library serves. SciPy has no sparse Cholesky, and its `splu` repeats the analysis on every call.
CHOLMOD's supernodal code is under the GPL, and can neither replace a bad pivot nor factorise a
quasi-definite matrix.
"""

import numpy as np

from ...arrays import Vector
from ...runtime.machine import require_memory
from ...runtime.threads import ThreadPool, reserve_blas_buffers
from ..ordering.elimination import Elimination, Graph
from ._ldl import Factorization
from ._triangular import Substitution
from .factor import FactorTooLargeError
from .layout import lay_out
from .schedule import schedule_factorization, share_out

# A factor of fewer nanoseconds than this can be laid out without asking if it will fit.
SMALL_FACTOR = 1e7


class SupernodalLDL:
    """A `Factor` with static pivots, whose signs are given for each node of the graph.

    It counts as too large unless `other_bytes` will fit beside it.
    """

    name = "supernodal LDL'"

    def __init__(
        self,
        graph: Graph,
        elimination: Elimination,
        signs: Vector,
        pool: ThreadPool,
        other_bytes: float = 0,
    ) -> None:
        try:
            if elimination.nanoseconds > SMALL_FACTOR:
                require_memory(8 * elimination.nonzeros)
            layout = lay_out(graph, elimination, pool.size)
            schedule, shares = schedule_factorization(layout, pool), share_out(layout, pool)
            self._factorization = Factorization(layout, schedule, signs[layout.order], pool)
            values, pivots = self._factorization.values, self._factorization.pivots
            # The system maps pages on first use, so neither L nor K is resident yet.
            require_memory(8 * (len(values) + len(layout.matrix_rows)) + other_bytes)
            self._substitution = Substitution(layout, values, pivots, shares, pool)
        except MemoryError:
            raise FactorTooLargeError(elimination.nonzeros) from None
        self._pivots = pivots
        self.order, self.threads = layout.order, schedule.threads
        self.matrix_start, self.matrix_rows = layout.matrix_start, layout.matrix_rows
        reserve_blas_buffers(schedule.threads)
        self.replaced_pivots = 0
        """How many pivots the last factorisation replaced."""

    def factorize(self, matrix: Vector) -> None:
        self.replaced_pivots = self._factorization.run(matrix)

    @property
    def first_replaced(self) -> int | None:
        """The node at which the last matrix proved not to have the signs that it should."""
        return int(self.order[np.abs(self._pivots).argmax()]) if self.replaced_pivots else None

    def solve(self, rhs: Vector) -> Vector:
        self._substitution.solve(rhs)
        return rhs
