"""SciPy's SuperLU as a second factorisation: much slower, but it exchanges rows for stability."""

import numpy as np
import scipy.sparse as sp

from ...arrays import Vector
from ...runtime.checkpoints import checkpoint
from ...runtime.machine import require_memory
from ..cholesky.factor import FactorizationError, FactorTooLargeError
from ..lu.sparse_lu import SparseLU
from ..ordering._graph import lower_triangle
from ..ordering._tree import inverse
from ..ordering.elimination import Elimination, Graph

# The diagonal pivot, which keeps the predicted fill, is taken unless it is below this fraction of
# the largest entry in its column.
PIVOT_THRESHOLD = 1e-6
# The same when stability matters more than fill.
EAGER_PIVOT_THRESHOLD = 0.1
# SuperLU cannot replace a pivot, so the whole diagonal grows by the first of these that works.
DIAGONAL_BOOSTS = (1e-15, 1e-13, 1e-10, 1e-7)
# Each pass of Ruiz's scaling halves the logarithm of every row's largest entry.
EQUILIBRATION_PASSES = 6
# Nanoseconds in a pass.
PER_ENTRY = 30


class SuperLU:
    """A `Factor` that applies `splu` to the matrix after equilibration."""

    name = "splu"
    threads = 1

    def __init__(self, graph: Graph, elimination: Elimination, eager_pivoting: bool) -> None:
        self._eager = eager_pivoting
        self.order, self._nonzeros = elimination.order, 2 * elimination.nonzeros
        try:
            require_memory(8 * self._nonzeros)
        except MemoryError:
            raise FactorTooLargeError(self._nonzeros) from None
        self.matrix_start, self.matrix_rows = lower_triangle(
            *graph, self.order, inverse(self.order)
        )

    def factorize(self, matrix: Vector) -> None:
        size, diagonal = len(self.order), self.matrix_start[:-1]
        columns = np.repeat(np.arange(size), np.diff(self.matrix_start))
        self._scale, values = np.ones(size), matrix.copy()
        for _ in range(EQUILIBRATION_PASSES):
            checkpoint("factorising", work=PER_ENTRY * len(values))
            extreme = np.zeros(size)
            np.maximum.at(extreme, columns, np.abs(values))
            np.maximum.at(extreme, self.matrix_rows, np.abs(values))
            factors = 1 / np.sqrt(np.where(extreme > 0, extreme, 1))
            values *= factors[columns] * factors[self.matrix_rows]
            self._scale *= factors
        pivots = np.where(values[diagonal] == 0, DIAGONAL_BOOSTS[0], values[diagonal])
        for boost in DIAGONAL_BOOSTS:
            values[diagonal] = pivots * (1 + boost) / 2
            half = sp.csc_array((values, self.matrix_rows, self.matrix_start), shape=(size, size))
            try:
                self._lu = SparseLU(
                    (half + half.T).tocsc(),
                    self._nonzeros,
                    permc_spec="COLAMD" if self._eager else "NATURAL",
                    diag_pivot_thresh=EAGER_PIVOT_THRESHOLD if self._eager else PIVOT_THRESHOLD,
                    options={"SymmetricMode": not self._eager},
                )
                return
            except MemoryError:
                raise FactorTooLargeError(self._nonzeros) from None
            except RuntimeError as error:
                if "singular" not in str(error):
                    raise FactorTooLargeError(self._nonzeros) from error
        raise FactorizationError("the Newton system is singular")

    def solve(self, rhs: Vector) -> Vector:
        rhs[:] = self._scale * self._lu.solve(self._scale * rhs)
        return rhs
