"""The one linear system that every method solves."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..arrays import Matrix, Vector, norm
from ..events import SystemChosen
from ._reduced import Reduction
from .factor import Factor
from .ldl import SupernodalLDL
from .ordering import inverse
from .plan import Shape, choose_plan
from .threads import Team

# Refinement gives up after this many steps, or at a step that keeps this much of the error.
MAX_REFINEMENTS = 8
SLOW_REFINEMENT = 0.7
# Nanoseconds to reach an entry of A in the assembly, and in a product.
ASSEMBLY_PER_ENTRY = 8
PRODUCT_PER_ENTRY = 2
# Nanoseconds for a solve and the vector work around it: once, and then for each column, each entry
# of A and each entry of the factor.
SOLVE_COST = np.array([6e4, 15, 3.5, 1.5])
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


class NewtonSystem:
    """Solves  [-D  A'] [dx]   [dual_rhs  ]
               [ A  0 ] [dy] = [primal_rhs]   for a diagonal D >= 0.

    What is factorised is regularised, and may have mended pivots. Refinement then aims at the
    system as written, except that an indefinite one keeps the floor under D. That floor is high
    and holds many columns, so refinement could not undo it, and would miss the errors that it can
    mend. It does no harm: as a proximal term, it only damps the steps of those columns.
    """

    def __init__(
        self,
        A: Matrix,
        linear_solver: str = "auto",
        threads: int | None = 1,
        shape: Shape = Shape.CHEAPEST,
    ) -> None:
        self._m, self._n = m, _ = A.shape
        by_rows, self._team = A.tocsr(), Team(threads)
        plan = choose_plan(A, by_rows, shape, self._team.size)
        graph, elimination = plan.graph, plan.elimination
        self._factor: Factor
        if linear_solver == "splu":
            from .superlu import SuperLU

            self._factor = SuperLU(graph, elimination, eager_pivoting=shape is Shape.AUGMENTED)
        else:
            signs = np.where(np.arange(graph.nodes) < m, 1.0, -1.0)
            self._factor = SupernodalLDL(graph, elimination, signs, self._team)
        position = inverse(self._factor.order)
        self._node_of_row = position[:m].astype(np.intp)
        node_of_column = plan.node_of_column.copy()
        node_of_column[node_of_column >= 0] = position[m:]
        self._reduction = Reduction(A, by_rows, self._factor.order, node_of_column)
        self._matrix = np.empty(len(self._factor.matrix_rows))
        self._shift = np.zeros(graph.nodes)
        self._parts = self._team.worthwhile(plan.assembly + ASSEMBLY_PER_ENTRY * A.nnz)
        self._column_ranges = _even_ranges(A, self._team)
        solving = SOLVE_COST @ np.array([1, A.shape[1], A.nnz, elimination.nonzeros])
        self.solves_per_factorization = float(plan.nanoseconds / self._factor.threads / solving)
        """How many solves are predicted to take as long as one factorisation."""
        self.work_per_iteration = float(plan.nanoseconds + SOLVES_PER_ITERATION * solving)
        """Predicted nanoseconds, on one thread."""
        self.is_definite = graph.nodes == m
        self.errors = Errors()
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
        theta, factor = 1 / np.maximum(diagonal, floor), self._factor
        self._diagonal, self._theta = diagonal, theta
        if not self.is_definite:
            self._diagonal, self._raised_by = 1 / theta, np.maximum(floor - diagonal, 0)
        self._shift[self._node_of_row] = shift
        pattern = factor.matrix_start, factor.matrix_rows
        assemble = partial(self._reduction.assemble, theta, self._shift, *pattern, self._matrix)
        self._team.run([partial(assemble, part, self._parts) for part in range(self._parts)])
        factor.factorize(self._matrix)

    def solve(
        self, dual_rhs: Vector, primal_rhs: Vector, accuracy: BlockNorms
    ) -> tuple[Vector, Vector]:
        """Return (dx, dy), as near to the accuracy as can be had. The arguments are untouched."""
        n = self._n
        answer, residual = self._approximate(dual_rhs, primal_rhs)
        np.subtract(dual_rhs, residual[:n], out=residual[:n])
        np.subtract(primal_rhs, residual[n:], out=residual[n:])
        dual, primal = residual[:n], residual[n:]
        excess = BlockNorms(norm(dual) / accuracy.dual, norm(primal) / accuracy.primal)
        if self.is_definite:
            self.errors = Errors(floor=excess.dual, primal_rounding=excess.primal)
        else:
            self.errors = self._causes(answer, residual, accuracy)
        if max(excess) > 1:
            self._refine(answer, residual, accuracy)
        return answer[:n], answer[n:]

    def _causes(self, answer: Vector, residual: Vector, accuracy: BlockNorms) -> Errors:
        n = self._n
        by_shift = self._shift[self._node_of_row] * answer[n:]
        return Errors(
            norm(self._raised_by * answer[:n]) / accuracy.dual,
            norm(residual[n:] - by_shift) / accuracy.primal,
            norm(by_shift) / accuracy.primal,
            norm(residual[:n]) / accuracy.dual,
        )

    def _approximate(self, dual_rhs: Vector, primal_rhs: Vector) -> tuple[Vector, Vector]:
        """One solve with the factor, and the product of the true matrix with its answer."""
        n, reduction = self._n, self._reduction
        answer, image = np.empty(n + self._m), np.empty(n + self._m)
        rhs = self._sum_over_columns(partial(reduction.reduce, self._theta, dual_rhs))
        rhs[self._node_of_row] += primal_rhs
        solution = self._factor.solve(rhs)
        activity = self._sum_over_columns(
            partial(
                reduction.expand, self._theta, self._diagonal, dual_rhs, solution, answer, image
            )
        )
        answer[n:], image[n:] = solution[self._node_of_row], activity[self._node_of_row]
        return answer, image

    def _sum_over_columns(self, kernel: Callable[[int, int], Vector]) -> Vector:
        total, *terms = self._team.run([partial(kernel, *ends) for ends in self._column_ranges])
        for term in terms:
            total += term
        return total

    def _refine(self, answer: Vector, residual: Vector, accuracy: BlockNorms) -> None:
        """Generalised conjugate residuals (Eisenstat, Elman and Schultz, 1983), in place.

        Unlike plain refinement it never raises the error, and it removes the effect of a few bad
        pivots in as many steps.
        """
        n = self._n
        weights = np.repeat([1 / accuracy.dual, 1 / accuracy.primal], [n, self._m])
        residual *= weights
        error = norm(residual)
        earlier: list[tuple[Vector, Vector]] = []
        for _ in range(MAX_REFINEMENTS):
            step, image = self._approximate(
                residual[:n] * accuracy.dual, residual[n:] * accuracy.primal
            )
            image *= weights
            for earlier_step, earlier_image in earlier:
                overlap = image @ earlier_image
                step -= overlap * earlier_step
                image -= overlap * earlier_image
            length = norm(image)
            if not length > 0:
                return
            step /= length
            image /= length
            reach = residual @ image
            residual -= reach * image
            previous, error = error, norm(residual)
            if not error < SLOW_REFINEMENT * previous:
                return
            answer += reach * step
            if error <= 1:
                return
            earlier.append((step, image))


def _even_ranges(A: Matrix, team: Team) -> list[tuple[int, int]]:
    """Ranges of columns, one for each thread that a product with A can keep busy."""
    work = PRODUCT_PER_ENTRY * (A.indptr + 2.0 * np.arange(len(A.indptr)))
    parts = team.worthwhile(work[-1])
    inner = np.searchsorted(work, work[-1] * np.arange(1, parts) / parts).tolist()
    return list(pairwise([0, *inner, A.shape[1]]))
