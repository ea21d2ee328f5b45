"""Solves (M + D) x = b for one sparse square M and many positive diagonal matrices D.

If M is monotone then x'(M + D) x > 0 for every x ≠ 0, so the solution exists and is unique.
"""

from __future__ import annotations

import numpy as np
import scipy.sparse as sp

from ...arrays import Matrix, Vector
from ...events import SystemChosen
from ...runtime.threads import ThreadPool
from ..cholesky.factor import FactorizationError
from ..cholesky.ldl import SupernodalLDL
from ..lu.sparse_lu import SparseLU
from ..ordering.elimination import Graph, by_minimum_degree, improved, speedup_on
from ..sparse._products import diagonal
from ..sparse._selection import in_layout
from ..sparse.compressed import off_diagonal

# The diagonal pivot, which keeps the fill low, is taken unless it is below this fraction of the
# largest entry in its column.
PIVOT_THRESHOLD = 0.01
# Where rounding makes M + D singular, the diagonal of the scaled matrix grows by these in turn.
DIAGONAL_BOOSTS = (0.0, 1e-14, 1e-10)


class DefiniteShifted:
    """By L D L', for a symmetric positive semidefinite M. For any other the answers are useless."""

    def __init__(self, M: Matrix, threads: int | None) -> None:
        n, pool = M.shape[0], ThreadPool(threads)
        self._diagonal, edges = diagonal(M), off_diagonal(M)
        graph = Graph(edges.indptr.astype(np.int64), edges.indices)
        elimination = improved(graph, by_minimum_degree(graph), speedup_on(pool.size))
        self._factor = factor = SupernodalLDL(graph, elimination, np.ones(n), pool)
        self._values = in_layout(edges, factor)
        self.description = SystemChosen(
            "M + Z/X",
            factor.name,
            elimination.method,
            n,
            elimination.nonzeros,
            elimination.flops,
            factor.threads,
            elimination.missed_metis,
        )

    def factorize(self, shift: Vector) -> None:
        self._values[self._factor.matrix_start[:-1]] = (self._diagonal + shift)[self._factor.order]
        self._factor.factorize(self._values)

    @property
    def indefinite_at(self) -> int | None:
        """A column that shows the last M + D not to be positive definite."""
        return self._factor.first_replaced

    def solve(self, rhs: Vector) -> Vector:
        x = np.empty_like(rhs)
        x[self._factor.order] = self._factor.solve(rhs[self._factor.order])
        return x


class GeneralShifted:
    """By `splu`, for any M. `units` is a diagonal U for which U M U has entries of about 1."""

    def __init__(self, M: Matrix, units: Vector) -> None:
        self._M, self._row_size = M, units**-2

    def factorize(self, shift: Vector) -> None:
        size = self._row_size + shift
        self._scale = size**-0.5
        scale = sp.diags_array(self._scale)
        scaled = scale @ self._M @ scale
        for boost in DIAGONAL_BOOSTS:
            matrix = sp.csc_array(scaled + sp.diags_array(shift / size + boost))
            try:
                self._lu = SparseLU(matrix, diag_pivot_thresh=PIVOT_THRESHOLD)
                return
            except RuntimeError as error:
                if "singular" not in str(error):
                    raise MemoryError from error
        raise FactorizationError("the Newton system is singular")

    def solve(self, rhs: Vector) -> Vector:
        x: Vector = self._scale * self._lu.solve(self._scale * rhs)
        return x
