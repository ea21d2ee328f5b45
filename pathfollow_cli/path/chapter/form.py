"""The chapter's equations and stopping rule. Numbers are those of its formulas.

    A x + w = b,    A'y - z = c,    (x, w, y, z) > 0

A `Point` holds s = (x, w) and, as their partners, z = (z, y).
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from ...analysis.inequality_form import InequalityForm
from ...arrays import Vector, largest, norm
from ...events import Iterate, SystemChosen
from ...linalg.kkt.newton import BlockNorms, NewtonSystem
from ...linalg.kkt.plan import Shape
from ...linalg.sparse.scaling import with_unit_columns
from ...runtime.threads import ThreadPool
from ...solution import Status
from ..point import NOTHING, Measures, Newton, Point, State

# Directions are refined until their error is this fraction of the residual that they remove.
RELATIVE_ERROR = 1e-10
# A direction that misses (18.1) by this fraction of ρ, and this of the terms in ρ, is inaccurate.
TOLERATED_MISS, TOLERATED_ROUNDING = 1e-8, 1e-14


class ChapterForm:
    """Solves by the normal equations for as long as they are accurate.

    They fail near the optimum of a degenerate model, or one with an equation written as two rows:
    W/Y is lost in rounding beside A (X/Z) A'. If it `may_pivot`, it then exchanges rows.
    """

    def __init__(
        self,
        problem: InequalityForm,
        linear_solver: str,
        threads: int | None,
        announce: Callable[[SystemChosen], object],
        *,
        may_pivot: bool,
    ) -> None:
        self.problem, self._announce = problem, announce
        A, self._transpose = problem.A, problem.A.T
        self._with_slacks = with_unit_columns(A, A.data, np.arange(A.shape[0], dtype=np.int32), 1.0)
        self._column_norms: Vector = abs(self._with_slacks).sum(axis=0)
        self._may_pivot = may_pivot
        self.system = NewtonSystem(
            self._with_slacks, linear_solver, ThreadPool(threads), Shape.NORMAL
        )
        announce(self.system.description)

    def start(self, value: float) -> Point:
        pairs = sum(self.problem.A.shape)
        return Point(NOTHING, np.full(pairs, value), NOTHING, np.full(pairs, value))

    def iterate(self, point: Point) -> Iterate:
        n = len(self.problem.c)
        return Iterate(x=point.s[:n], w=point.s[n:], y=point.z[n:], z=point.z[:n])

    def evaluate(self, point: Point) -> State:
        A, b, c, at = self.problem.A, self.problem.b, self.problem.c, self.iterate(point)
        rho = b - A @ at.x - at.w
        sigma = c - self._transpose @ at.y + at.z
        return State(point, rho, NOTHING, sigma, gamma=float(point.s @ point.z))

    def linearize(self, state: State) -> Newton:
        """(18.1)-(18.4), by the normal equations  (A (X/Z) A' + W/Y) dy = ..."""
        s, z = state.point.s, state.point.z
        self.system.factorize(z / s)
        sigma = np.append(state.dual, np.zeros(len(state.primal)))
        accuracy = BlockNorms(
            dual=RELATIVE_ERROR * norm(sigma) + 1e-15 * norm(z),
            primal=RELATIVE_ERROR * norm(state.primal) + 1e-15 * norm(s),
        )

        def direction(change: Vector, mu: float = 0.0) -> Point:
            ds, _ = self.system.solve(-sigma - change / s, state.primal, accuracy)
            if self._may_pivot and self._is_inaccurate(state, ds):
                self._may_pivot = False
                self.system = NewtonSystem(self._with_slacks, "splu", shape=Shape.AUGMENTED)
                self._announce(self.system.description)
                self.system.factorize(z / s)
                return direction(change)
            return Point(NOTHING, ds, NOTHING, (change - z * ds) / s)

        return direction

    def _is_inaccurate(self, state: State, ds: Vector) -> bool:
        miss = np.abs(self._with_slacks @ ds - state.primal).sum()
        terms = self._column_norms @ state.point.s
        return not miss <= TOLERATED_MISS * np.abs(state.primal).sum() + TOLERATED_ROUNDING * terms

    def measure(self, state: State) -> Measures:
        problem, at = self.problem, self.iterate(state.point)
        return Measures(
            problem.objective(float(problem.c @ at.x)),
            problem.objective(float(problem.b @ at.y)),
            float(np.abs(state.primal).sum()),
            float(np.abs(state.dual).sum()),
            state.gamma,
        )


class ChapterStop:
    """The stopping rule of section 5.3, which also remembers the best point and the last.

    An absolute ε says little about a badly scaled model, so the run goes on until the point
    `passes` the check on the original model as well.
    """

    def __init__(
        self, form: ChapterForm, epsilon: float, big_m: float, passes: Callable[[Point], bool]
    ) -> None:
        self._form, self._epsilon, self._big_m, self._passes = form, epsilon, big_m, passes
        self._least_error = math.inf
        self.best: Point | None = None

    def __call__(self, state: State) -> Status | None:
        self.last, measures = self._form.iterate(state.point), self._form.measure(state)
        errors = measures.rho, measures.sigma, measures.gamma
        if not math.isfinite(sum(errors)):
            return Status.STALLED
        if max(errors) < self._least_error:
            self._least_error, self.best = max(errors), state.point
        if max(largest(self.last.x), largest(self.last.y)) > self._big_m:
            return Status.DIVERGED
        return Status.OPTIMAL if max(errors) < self._epsilon and self._passes(state.point) else None

    @property
    def suspicion(self) -> str:
        """The chapter's verdict on a run that passed M."""
        name, verdict = (
            ("x", "unbounded") if largest(self.last.x) > self._big_m else ("y", "infeasible")
        )
        return f"{name} passed M = {self._big_m:g}, which suggests that the model is {verdict}"
