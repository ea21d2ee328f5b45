"""Where doubles cannot settle a basis, its blocks go on in rational arithmetic.

A vertex that is exact for a model within rounding of this one can still be far from optimal, as in
a fit to the fifth power of the year. The signs are a basis with a huge inverse, and sums too large
to show their errors.
"""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from ..arrays import Indices, Mask, Vector, where
from ..candidates import Candidate, Kind, Reply
from ..linalg.rational.vectors import (
    BudgetExceededError,
    Reading,
    Sparse,
    WorkBudget,
    as_written,
    rounded,
    sparse,
    sparse_columns,
)
from ..proof.checker import Checker
from ..runtime.checkpoints import LimitReached
from ..simplex.rational import RationalSimplex
from ..simplex.solve import Simplex
from ..solution import Status

# A block is ill-conditioned if its basis, scaled, magnifies some vector by this much.
MAGNIFICATION = 1e6
# The counted nanoseconds that a block may take; and once it has found a better point.
BUDGET, BUDGET_ONCE_REFUTED = 2e9, 1e11
# A block is tried if the budget covers this many terms for each of its entries and rows.
LEAST_PASSES = 5
UNCONFIRMED = (
    "the basis is so ill-conditioned that rounding may hide a better point, and too large to "
    "check in rational arithmetic"
)


def resolve_exactly(simplex: Simplex, checker: Checker) -> Status | None:
    """Review the checker's vertex or, with none, go on from a basis at which the pivots stalled.

    Returns the verdict, if there is one afterwards. A vertex yields only to a better or a worse
    optimum: an infeasibility or a ray that shows only past the 15th digit is noise in the data.
    """
    had_vertex = checker.has_vertex
    magnified = simplex.tableau.magnified(MAGNIFICATION) if had_vertex else []
    if had_vertex and not (magnified and checker.rounding_bound > 1):
        return Status.OPTIMAL
    blocks = checker.evaluator.scaling.blocks
    suspects = np.unique(blocks.labels[magnified] if had_vertex else blocks.labels)
    exact = _ExactBlocks(simplex, checker)
    try:
        for columns, rows in blocks.members(suspects):
            if status := exact.settle(columns, rows):
                return status
            if exact.is_open and (exact.is_refuted or not had_vertex):
                break
    except LimitReached:
        exact.is_open = True
        if exact.conclude() is None:
            raise
        return Status.OPTIMAL
    return exact.conclude()


class _ExactBlocks:
    """A point of the whole model, whose blocks are replaced one by one with exact optima."""

    def __init__(self, simplex: Simplex, checker: Checker) -> None:
        self._checker, self._monitor = checker, simplex.work_limit.monitor
        self._units, self._had_vertex = simplex.tableau.A.units, checker.has_vertex
        variables = simplex.tableau.arrays()
        self._x: Vector = variables.x * self._units
        self._duals: Vector = np.zeros(simplex.tableau.m)
        self._basic: Mask = np.isin(np.arange(len(self._x)), variables.basic)
        self._allowed_change = math.inf
        if (best := checker.best).basis:
            assert best.x is not None
            assert best.activities is not None
            assert best.duals is not None
            self._x, self._duals = np.append(best.x, best.activities), best.duals.copy()
            self._basic = np.append(best.basis.columns, best.basis.rows) == "basic"
            scale = max(abs(best.objective or 0), checker.evaluator.scales.objective)
            self._allowed_change = checker.tol * scale
        self.is_refuted = False
        """Whether some block's optimum is not the vertex's."""
        self.is_open = False
        """Whether some block was too much for its budget."""

    def settle(self, columns: Indices, rows: Indices) -> Status | None:
        """Returns a status only for a certificate that the checker accepts.

        Data that were computed, rather than written, agree with one another only as doubles.
        """
        checker, model = self._checker, self._checker.model
        members = np.append(columns, len(model.c) + rows)
        for read in (as_written, Fraction):
            try:
                status, exact = self._optimize(columns, rows, read)
            except BudgetExceededError:
                self.is_open = True
                return None
            if status is Status.OPTIMAL:
                self._x[members] = [rounded(value) for value in exact.x]
                self._duals[rows] = model.sign * _dense(exact.y, len(rows))
                self._basic[members] = np.isin(np.arange(len(members)), list(exact.basic))
                return None
        if self._had_vertex:
            return None
        x, duals = np.zeros_like(model.c), np.zeros_like(self._duals)
        if status is Status.INFEASIBLE:
            kind, duals[rows] = Kind.DUAL_RAY, model.sign * _dense(exact.y, len(rows))
        else:
            kind, x[columns] = Kind.RAY, _dense(exact.ray, len(members))[: len(columns)]
        reply = checker.check(Candidate(kind, x, duals, is_settled=True))
        return status if reply is Reply.ACCEPTED else None

    def conclude(self) -> Status | None:
        checker = self._checker
        if self.is_refuted:
            checker.withdraw_vertex()
        if not checker.has_vertex and not self.is_open:
            x = self._x[: len(checker.model.c)]
            checker.check(Candidate(Kind.VERTEX, x, self._duals, self._basic, is_settled=True))
        elif checker.has_vertex and self.is_open:
            checker.annotate(warnings=(*checker.best.warnings, UNCONFIRMED))
        return Status.OPTIMAL if checker.has_vertex else None

    def _optimize(
        self, columns: Indices, rows: Indices, read: Reading
    ) -> tuple[Status, RationalSimplex]:
        evaluator, model, budget = self._checker.evaluator, self._checker.model, WorkBudget(BUDGET)
        A, members = model.A, np.append(columns, len(model.c) + rows)
        entries = int((A.indptr[columns + 1] - A.indptr[columns]).sum())
        budget.expect(LEAST_PASSES * (len(rows) + entries))
        lower, upper = (
            [bound if math.isinf(bound) else read(bound) for bound in bounds[members].tolist()]
            for bounds in (evaluator.lower, evaluator.upper)
        )
        cost = model.sign * model.c[columns]
        exact = RationalSimplex(
            sparse_columns(A, rows, columns, read, budget),
            sparse(np.arange(len(columns)), cost, read),
            (lower, upper),
            budget,
        )
        terms = cost * self._x[columns]  # Only pivots that stalled can have left them infinite.
        before = math.fsum(terms) if np.abs(terms).sum() < math.inf else math.inf

        def pivoted() -> None:
            self._monitor.pivots += 1
            if exact.is_feasible and exact.objective < before - self._allowed_change:
                self.is_refuted, budget.limit = True, BUDGET_ONCE_REFUTED

        basic = set(where(self._basic[members]).tolist())
        near, units = np.nan_to_num(self._x[members]).tolist(), self._units[members].tolist()
        status = exact.optimize(basic, near, units, pivoted)
        if (
            status is Status.OPTIMAL
            and abs(rounded(exact.objective) - before) > self._allowed_change
        ):
            self.is_refuted = True
        return status, exact


def _dense(vector: Sparse, size: int) -> Vector:
    result = np.zeros(size)
    result[list(vector)] = [rounded(value) for value in vector.values()]
    return result
