"""The one linear system that every method solves."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from ..arrays import Matrix, Vector
from ..events import SystemChosen
from ._assembly import Assembly
from ._graph import Rows
from ._krylov import Space
from ._reduced import Reduction
from .factor import Factor
from .ldl import SupernodalLDL
from .ordering import inverse
from .plan import Shape, choose_plan
from .threads import Team

# Refinement gives up after this many steps, or at a step that keeps this much of the error.
MAX_REFINEMENTS = 8
SLOW_REFINEMENT = 0.7
# Nanoseconds for a solve and the vector work around it: once, and then for each column, each entry
# of A and each entry of the factor.
SOLVE_COST = 6e4, 25, 5, 2.5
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


class Errors(NamedTuple):
    """The residuals of the last solve by cause: before refinement, over the accuracy asked."""

    floor: float = 0.0
    primal_rounding: float = 0.0
    shift: float = 0.0
    dual_rounding: float = 0.0


Residuals = tuple[float, float, float, float, float]
"""What `Reduction.expand` returns."""


class NewtonSystem:
    """Solves  [-D  A'] [dx]   [dual_rhs  ]
               [ A  0 ] [dy] = [primal_rhs]   for a diagonal D >= 0, plus Q if there is one.

    What is factorised is regularised, and may have mended pivots. Refinement then aims at the
    system as written, except that an indefinite one keeps the floor under D. That floor is high
    and holds many columns, so refinement could not undo it, and would miss the errors that it can
    mend. It does no harm: as a proximal term, it only damps the steps of those columns.
    """

    def __init__(
        self,
        A: Matrix,
        linear_solver: str = "auto",
        team: Team | None = None,
        shape: Shape = Shape.CHEAPEST,
        Q: Matrix | None = None,
    ) -> None:
        self._m, self._n = m, _ = A.shape
        by_rows, self.team = Rows(A), team or Team(1)
        coupling = None if Q is None else off_diagonal(Q)
        self._curvature = None if Q is None else Q.diagonal()
        self._is_coupled = None if coupling is None else np.diff(coupling.indptr) > 0
        plan = choose_plan(A, by_rows, shape, self.team.size, coupling)
        graph, elimination = plan.graph, plan.elimination
        self._factor: Factor
        if linear_solver == "splu":
            from .superlu import SuperLU

            self._factor = SuperLU(graph, elimination, eager_pivoting=shape is Shape.AUGMENTED)
        else:
            signs = np.where(np.arange(graph.nodes) < m, 1.0, -1.0)
            self._factor = SupernodalLDL(graph, elimination, signs, self.team)
        position = inverse(self._factor.order)
        node_of_column = plan.node_of_column.copy()
        node_of_column[node_of_column >= 0] = position[m:]
        factor, team = self._factor, self.team
        self._matrix, self._space = np.empty(len(factor.matrix_rows)), Space(self._n, m, team)
        self._assembly = Assembly(
            A, by_rows, factor, plan.node_of_column, self._matrix, team, coupling
        )
        self._reduction = Reduction(
            A, position[:m], node_of_column, factor.matrix_start, self._matrix, team, coupling
        )
        sizes = 1, A.shape[1], A.nnz, elimination.nonzeros
        solving = sum(cost * size for cost, size in zip(SOLVE_COST, sizes, strict=True))
        self.solves_per_factorization = float(plan.nanoseconds / solving)
        """How many solves are predicted to take as long as one factorisation."""
        self.work_per_iteration = float(plan.nanoseconds + SOLVES_PER_ITERATION * solving)
        """Predicted nanoseconds, on one thread."""
        self.is_definite = graph.nodes == m
        self._last: tuple[Residuals, BlockNorms] | None = None
        self.description = SystemChosen(
            plan.system,
            self._factor.name,
            elimination.method,
            graph.nodes,
            elimination.nonzeros,
            elimination.flops,
            self._factor.threads,
            elimination.missed_metis,
        )

    def factorize(
        self, diagonal: Vector, floor: Vector | float = 0.0, shift: Vector | float = 0.0
    ) -> None:
        """Prepare for a new D, or raise FactorizationError.

        What is factorised has max(D, floor) > 0 for D, and diag(shift) for the zero block.
        """
        if self._curvature is not None:
            diagonal = diagonal + self._curvature
            if self._is_coupled is not None:  # A singular Q can have a large diagonal.
                floor = floor + self._curvature * self._is_coupled
        self._reduction.set_diagonal(diagonal, _spread(floor, self._n), _spread(shift, self._m))
        self._assembly.run(self._reduction.theta)
        self._factor.factorize(self._matrix)

    def solve(
        self, dual_rhs: Vector, primal_rhs: Vector, accuracy: BlockNorms
    ) -> tuple[Vector, Vector]:
        """Return (dx, dy), as near to the accuracy as can be had. The arguments are untouched."""
        answer = np.empty(self._n + self._m)
        dx, dy = answer[: self._n], answer[self._n :]
        residuals = floor, _, _, dual, primal = self._approximate(dual_rhs, primal_rhs, dx, dy)
        self._last = residuals, accuracy
        if (floor if self.is_definite else dual) > accuracy.dual or primal > accuracy.primal:
            self._refine(answer, accuracy)
        return dx, dy

    @property
    def errors(self) -> Errors:
        if self._last is None:
            return Errors()
        (floor, rounding, shift, dual, primal), (for_dual, for_primal) = self._last
        if self.is_definite:
            return Errors(floor / for_dual, primal / for_primal)
        return Errors(floor / for_dual, rounding / for_primal, shift / for_primal, dual / for_dual)

    def _approximate(
        self, dual_rhs: Vector, primal_rhs: Vector, dx: Vector, dy: Vector
    ) -> Residuals:
        """One solve with the factor."""
        self._reduction.reduce(dual_rhs, primal_rhs)
        self._factor.solve(self._reduction.unknowns)
        return self._reduction.expand(dx, dy)

    def _refine(self, answer: Vector, accuracy: BlockNorms) -> None:
        """Generalised conjugate residuals (Eisenstat, Elman and Schultz, 1983), in place.

        Unlike plain refinement it never raises the error, and it removes the effect of a few bad
        pivots in as many steps.
        """
        n, keeps_floor, space = self._n, not self.is_definite, self._space
        space.first_unit, space.second_unit = accuracy
        residual = self._reduction.residual(keeps_floor)
        squared_error = space.inner(residual, residual)
        earlier: list[tuple[Vector, Vector, float]] = []
        for _ in range(MAX_REFINEMENTS):
            step = np.empty_like(answer)
            self._approximate(residual[:n], residual[n:], step[:n], step[n:])
            change = self._reduction.residual(keeps_floor)
            space.add(change, -1, residual)
            for earlier_step, earlier_change, earlier_square in earlier:
                overlap = space.inner(change, earlier_change) / earlier_square
                space.add(step, -overlap, earlier_step)
                space.add(change, -overlap, earlier_change)
            square = space.inner(change, change)
            if not square > 0:
                return
            reach = -space.inner(residual, change) / square
            space.add(residual, reach, change)
            previous, squared_error = squared_error, space.inner(residual, residual)
            if not squared_error < SLOW_REFINEMENT**2 * previous:
                return
            space.add(answer, reach, step)
            if squared_error <= 1:
                return
            earlier.append((step, change, square))


def off_diagonal(Q: Matrix) -> Matrix | None:
    """None if Q is diagonal."""
    is_off = Q.indices != np.repeat(np.arange(Q.shape[1], dtype=np.int32), np.diff(Q.indptr))
    if not is_off.any():
        return None
    starts = np.append(np.int32(0), is_off.cumsum(dtype=np.int32))[Q.indptr]
    return sp.csc_array((Q.data[is_off], Q.indices[is_off], starts), shape=Q.shape)


def _spread(values: Vector | float, size: int) -> Vector:
    return values if isinstance(values, np.ndarray) else np.full(size, float(values))
