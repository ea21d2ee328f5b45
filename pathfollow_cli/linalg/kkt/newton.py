"""The one linear system that every method solves."""

from __future__ import annotations

from typing import NamedTuple

from ...arrays import Matrix, lengths_of
from ...events import SystemChosen
from ...runtime.threads import ThreadPool
from ..cholesky.factor import Factor
from ..cholesky.ldl import SupernodalLDL
from ..gpu import availability
from ..ordering._graph import Rows
from ..ordering.elimination import improved, speedup_on
from ..sparse._products import diagonal
from ..sparse._vectors import Vectors
from ..sparse.compressed import off_diagonal
from . import timing
from ._reduced import Reduction
from ._solves import KktSolver
from .plan import Plan, Shape, choose_plan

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
        self.by_rows, self.pool = Rows(A), pool or ThreadPool(1)
        coupling = None if Q is None or not (links := off_diagonal(Q)).nnz else links
        plan = choose_plan(A, self.by_rows, shape, coupling)
        self.is_on_gpu = wants_gpu = _wants_gpu(A, plan, linear_solver, self.pool.size)
        elimination = improved(plan.graph, plan.elimination, self._speedup(A, plan))
        plan = plan._replace(elimination=elimination)
        self.timing = timing.on_one_thread(A, plan)
        self.pool.expect(self.timing.iteration)

        parts = None
        if wants_gpu:
            from .gpu_reduced import gpu_parts

            parts = gpu_parts(A, plan, coupling)
            self.is_on_gpu = parts is not None
        factor, reduction, vectors = parts or self._parts(A, plan, coupling, linear_solver, shape)
        curvature = None if Q is None else diagonal(Q)
        is_coupled = coupling is not None and lengths_of(coupling) > 0
        super().__init__(A.shape, factor, reduction, vectors, curvature, is_coupled)
        self.speedup = self._speedup(A, plan)
        """How many times as fast as on one thread an iteration is predicted to be."""
        self.description = SystemChosen(
            plan.system,
            factor.name,
            elimination.method,
            plan.graph.nodes,
            elimination.nonzeros,
            elimination.flops,
            factor.threads,
            elimination.missed_metis,
            missed_gpu=wants_gpu and not self.is_on_gpu,
        )

    def _speedup(self, A: Matrix, plan: Plan) -> float:
        if self.is_on_gpu:
            return max(1.0, timing.on_one_thread(A, plan).iteration / timing.on_gpu(A, plan))
        return speedup_on(self.pool.size)

    def _parts(
        self, A: Matrix, plan: Plan, coupling: Matrix | None, linear_solver: str, shape: Shape
    ) -> tuple[Factor, Reduction, Vectors]:
        factor: Factor
        if linear_solver == "splu":
            from .superlu import SuperLU

            factor = SuperLU(plan.graph, plan.elimination, eager_pivoting=shape is Shape.AUGMENTED)
        else:
            factor = SupernodalLDL(plan.graph, plan.elimination, plan.signs, self.pool)
        reduction = Reduction(A, self.by_rows, plan.node_of_column, factor, self.pool, coupling)
        return factor, reduction, Vectors(self.pool)


def _wants_gpu(A: Matrix, plan: Plan, linear_solver: str, threads: int) -> bool:
    if linear_solver != "auto":
        return linear_solver == "cudss" and plan.graph.nodes > 0
    return (
        availability.is_installed()
        and timing.gpu_repays_its_start(A, plan, threads)
        and not availability.what_is_missing()
    )
