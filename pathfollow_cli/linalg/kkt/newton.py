"""The one linear system that every method solves."""

from __future__ import annotations

from typing import Any, NamedTuple, TypeAlias

from ...arrays import Matrix, lengths_of
from ...events import SystemChosen
from ...runtime.address_space import is_limited
from ...runtime.threads import ThreadPool
from ..cholesky.factor import Factor
from ..cholesky.ldl import SupernodalLDL
from ..gpu import availability
from ..ordering._graph import Rows
from ..ordering.elimination import improved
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
# The memory that an iteration needs beside the factor, for each row and column.
VECTOR_BYTES = 310

Parts: TypeAlias = tuple[Factor, Reduction, Vectors]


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
        linear_solver: str = "cholesky",
        pool: ThreadPool | None = None,
        shape: Shape = Shape.CHEAPEST,
        Q: Matrix | None = None,
    ) -> None:
        self.by_rows, self.pool = Rows(A), pool or ThreadPool(1)
        coupling = None if Q is None or not (links := off_diagonal(Q)).nnz else links
        plan = choose_plan(A, self.by_rows, shape, coupling)
        wants_gpu = _wants_gpu(A, plan, linear_solver, self.pool.size)
        speedup = timing.speedup(A, plan, self.pool.size, wants_gpu)
        plan = plan._replace(elimination=improved(plan.graph, plan.elimination, speedup))
        self.timing = timing.on_one_thread(A, plan)
        self.pool.expect(self.timing.iteration)

        parts, missed_gpu = _gpu_parts(A, plan, coupling) if wants_gpu else (None, "")
        self.is_on_gpu = parts is not None
        self.speedup = timing.speedup(A, plan, self.pool.size, self.is_on_gpu)
        factor, reduction, vectors = parts or self._parts(A, plan, coupling, linear_solver, shape)
        curvature = None if Q is None else diagonal(Q)
        is_coupled = coupling is not None and lengths_of(coupling) > 0
        super().__init__(A.shape, factor, reduction, vectors, curvature, is_coupled)
        self.description = SystemChosen(
            plan.system,
            factor.name,
            plan.elimination.method,
            plan.graph.nodes,
            plan.elimination.nonzeros,
            plan.elimination.flops,
            factor.threads,
            plan.elimination.missed_metis,
            missed_gpu,
        )

    @property
    def gpu_faults(self) -> tuple[type[Exception], ...]:
        """The errors which show, during a run, that the GPU cannot go on."""
        if not self.is_on_gpu:
            return ()
        from ..gpu.faults import FAULTS

        return FAULTS

    def _parts(
        self, A: Matrix, plan: Plan, coupling: Matrix | None, linear_solver: str, shape: Shape
    ) -> Parts:
        factor: Factor
        if linear_solver == "splu":
            from .superlu import SuperLU

            factor = SuperLU(plan.graph, plan.elimination, eager_pivoting=shape is Shape.AUGMENTED)
        else:
            vector_bytes = VECTOR_BYTES * sum(A.shape)
            factor = SupernodalLDL(
                plan.graph, plan.elimination, plan.signs, self.pool, vector_bytes
            )
        reduction = Reduction(A, self.by_rows, plan.node_of_column, factor, self.pool, coupling)
        return factor, reduction, Vectors(self.pool)


def _wants_gpu(A: Matrix, plan: Plan, linear_solver: str, threads: int) -> bool:
    if linear_solver != "auto":
        return linear_solver == "cudss" and plan.graph.nodes > 0
    return (
        availability.is_installed()
        and not is_limited()  # CUDA maps far more address space than it uses.
        and timing.gpu_repays_its_start(A, plan, threads)
        and not availability.what_is_missing()
    )


def _gpu_parts(A: Matrix, plan: Plan, coupling: Matrix | None) -> tuple[Parts | None, str]:
    """They have the methods of the processor's. If they cannot be had, there is a warning."""
    from ..gpu.factor import GpuLDL
    from ..gpu.faults import FAULTS
    from ..gpu.vectors import GpuVectors
    from .gpu_reduced import GpuReduction

    try:
        factor = GpuLDL(plan.graph, plan.elimination, plan.signs)
        parts: Any = factor, GpuReduction(A, plan.node_of_column, factor, coupling), GpuVectors()
    except FAULTS as fault:
        return None, without_gpu(fault)
    return parts, ""


def without_gpu(fault: Exception) -> str:
    if isinstance(fault, MemoryError):
        return "the model is too large for the GPU's free memory, so the processor took over"
    return f"the GPU failed, so the processor took over ({fault})"
