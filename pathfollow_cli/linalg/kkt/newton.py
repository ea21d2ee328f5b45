"""The one linear system that every method solves."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import Matrix, lengths_of
from ...events import SystemChosen
from ...runtime.threads import ThreadPool
from ..cholesky.factor import Factor
from ..cholesky.ldl import SupernodalLDL
from ..ordering._graph import Rows
from ..ordering._tree import inverse
from ..sparse._products import diagonal
from ..sparse.compressed import off_diagonal
from ._assembly import Assembly
from ._reduced import Reduction
from ._solves import KktSolver
from .plan import Shape, choose_plan

# Nanoseconds for a solve and the vector work around it: once, and then for each column, each entry
# of A and each entry of the factor.
PER_SOLVE, PER_COLUMN, PER_ENTRY, PER_FACTOR_ENTRY = 6e4, 25, 5, 2.5
SOLVES_PER_ITERATION = 4
# Row exchanges can fill the factor completely, and cannot be interrupted, so they are tried only
# up to this many rows and columns.
PIVOTING_SIZE = 6000


def may_pivot(A: Matrix, linear_solver: str) -> bool:
    return linear_solver != "cholesky" and sum(A.shape) <= PIVOTING_SIZE


class BlockNorms(NamedTuple):
    """2-norms of the residuals of the system's two block rows."""

    dual: float
    primal: float


class NewtonSystem(KktSolver):
    """For a diagonal D >= 0, plus Q if there is one, solves

    [-D  A'] [dx]   [dual_rhs  ]
    [ A  0 ] [dy] = [primal_rhs]
    """

    def __init__(
        self,
        A: Matrix,
        linear_solver: str = "auto",
        pool: ThreadPool | None = None,
        shape: Shape = Shape.CHEAPEST,
        Q: Matrix | None = None,
    ) -> None:
        m, by_rows, self.pool = A.shape[0], Rows(A), (pool := pool or ThreadPool(1))
        coupling = None if Q is None or not (links := off_diagonal(Q)).nnz else links
        plan = choose_plan(A, by_rows, shape, pool.size, coupling)
        graph, elimination = plan.graph, plan.elimination
        solving = PER_SOLVE + PER_COLUMN * A.shape[1] + PER_ENTRY * len(A.data)
        solving += PER_FACTOR_ENTRY * elimination.nonzeros
        self.solves_per_factorization = float(plan.nanoseconds / solving)
        """How many solves are predicted to take as long as one factorisation."""
        self.work_per_iteration = float(plan.nanoseconds + SOLVES_PER_ITERATION * solving)
        """Predicted nanoseconds, on one thread."""
        pool.expect(self.work_per_iteration)
        factor: Factor
        if linear_solver == "splu":
            from .superlu import SuperLU

            factor = SuperLU(graph, elimination, eager_pivoting=shape is Shape.AUGMENTED)
        else:
            signs = np.empty(graph.nodes)
            signs[:m], signs[m:] = 1, -1
            factor = SupernodalLDL(graph, elimination, signs, pool)
        position, matrix = inverse(factor.order), np.empty(len(factor.matrix_rows))
        node_of_column = plan.node_of_column
        if graph.nodes > m:
            node_of_column = np.where(node_of_column >= 0, position[node_of_column], node_of_column)
        super().__init__(
            factor,
            Assembly(A, by_rows, factor, plan.node_of_column, matrix, pool, coupling),
            Reduction(A, position[:m], node_of_column, factor.matrix_start, matrix, pool, coupling),
            matrix,
            None if Q is None else diagonal(Q),
            coupling is not None and lengths_of(coupling) > 0,
        )
        self.description = SystemChosen(
            plan.system,
            factor.name,
            elimination.method,
            graph.nodes,
            elimination.nonzeros,
            elimination.flops,
            factor.threads,
            elimination.missed_metis,
        )
