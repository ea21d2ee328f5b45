"""From any basis to an optimal one, or to a certificate.

The dual simplex method removes violated bounds, and the primal one reduced costs of the wrong sign.
Each shifts or perturbs the data that it must keep feasible, so they take turns until the true data
need neither. A ray ends the run only if the check accepts it.
"""

from __future__ import annotations

from typing import cast

import numpy as np

from ..arrays import Vector, largest
from ..candidates import Candidate, Check, Kind, Reply, far_along
from ..events import Pivoting
from ..linalg.rounding import EXACT, ROUNDING
from ..runtime.forks import cached_property
from ..solution import Status
from ._dual import DualSimplex
from ._primal import PrimalSimplex
from ._tableau import Move, Outcome, Tableau
from .form import BoundedForm, Guess, typical
from .work_limit import Stopped, WorkLimit

# The tolerance of a run from afar, in the scaled model, and that of its end.
COARSE, FINE = 1e-7, 1e-9
# The turns that the two methods may take.
ROUNDS = 20
# Costs or bounds are perturbed by about this multiple of the tolerance, to break ties.
PERTURBATION = 5
# The least pivot; and how far it falls, and to what, when there is no larger and no certificate.
LEAST_PIVOT, SMALLER, SMALLEST = 1e-9, 1e-2, 2e-15
# In the first phase a free variable has this much more room, which draws it into the basis.
FREE_ROOM = 1000.0
# After refinement, a basic value this near its bound, or a dual this near 0, is taken to be there.
NOISE = 1e-12


class Simplex:
    """A tableau and its true data. With no check, the model is known to have an optimum."""

    def __init__(
        self,
        form: BoundedForm,
        work_limit: WorkLimit,
        check: Check | None,
        tableau: Tableau | None = None,
        weights: Vector | None = None,
    ) -> None:
        """Any weights are the dual method's, for the tableau's basis."""
        self.form, self.work_limit, self.check, self._first_weights = (
            form,
            work_limit,
            check,
            weights,
        )
        self.is_ill_conditioned = False
        """Whether it has had to look for pivots below the least."""
        self.trusts_updates = False
        """Whether the check sees a dual ray before fresh factors confirm it, until one fails."""
        self.tableau = tableau or Tableau(form.A)
        arrays = self.tableau.arrays()
        self.cost, self.lower, self.upper, self.x, self.d, self.basic, self.move = arrays
        self.take_data(form.cost, form.lower, form.upper)

    def take_data(self, cost: Vector, lower: Vector, upper: Vector) -> None:
        # The true data, but for the shifts that remove infeasibilities of rounding.
        self._cost, self._lower, self._upper = cost.copy(), lower.copy(), upper.copy()
        self.cost[:], self.lower[:], self.upper[:] = cost, lower, upper

    @property
    def weights(self) -> Vector | None:
        """The dual method's, if they are those of this basis."""
        if "_dual" in vars(self):
            return self._dual.weights
        return None if self.tableau.pivots else self._first_weights

    @property
    def blocked(self) -> int:
        """After the status INFEASIBLE: the basic variable that cannot meet its bound."""
        return int(self.basic[self._dual.leaving])

    def solve_from_logicals(self) -> Status:
        """The dual simplex method in two phases, on perturbed costs and without remote bounds."""
        self.tableau.refactorize()
        self.d[:] = self.cost
        lower = np.where(self.form.is_remote[0] & (self._lower < 0), -np.inf, self._lower)
        upper = np.where(self.form.is_remote[1] & (self._upper > 0), np.inf, self._upper)
        self._face_bounds(lower, upper)
        self._perturb_costs(COARSE)
        if self.tableau.infeasibilities()[1] > COARSE:
            # Any basis is dual feasible within these boxes, and the optimum is minus the least
            # sum of the dual infeasibilities (Koberstein and Suhl, Comput. Optim. Appl. 37, 2007).
            room = np.where(np.isinf(lower) & np.isinf(upper), FREE_ROOM, 1.0)
            self._face_bounds(-room * np.isinf(lower), room * np.isinf(upper))
            self._run_dual(COARSE, is_first_phase=True)
            self._face_bounds(lower, upper)
        return self._run_dual(COARSE) or self.optimize(COARSE)

    def optimize(self, tolerance: float) -> Status:
        """UNBOUNDED means that the check accepted a ray."""
        tableau = self.tableau
        for _ in range(ROUNDS):
            self.cost[:], self.lower[:], self.upper[:] = self._cost, self._lower, self._upper
            tableau.settle()
            tableau.update_primal(1)
            tableau.update_dual(1)
            primal, dual = tableau.infeasibilities()
            if primal <= tolerance and dual <= tolerance:
                return Status.OPTIMAL
            if primal > tolerance:
                if status := self._run_dual(tolerance):
                    return status
                self.cost[:] = self._cost
                tableau.update_dual(1)
            if status := self._run_primal(tolerance):
                return status
        raise Stopped(Status.STALLED, "the simplex method did not settle on a basis")

    def vertex(self, noise: float = NOISE) -> Guess:
        """The basic solution, as exact as doubles allow."""
        form, tableau = self.form, self.tableau
        self.cost[:] = form.cost
        np.minimum(np.maximum(self.x, form.lower), form.upper, out=self.x)
        tableau.update_primal(2)
        tableau.update_dual(2)
        x, y, basic = tableau.without_noise(form.lower, form.upper, noise)
        return Guess(form.columns(x), form.duals(y), basic)

    def last_point(self) -> Guess:
        """The values as they stand. Unlike `vertex`, this needs no factors."""
        y = self.d[self.tableau.n - self.tableau.m :]
        return Guess(self.form.columns(self.x), self.form.duals(y))

    def _face_bounds(self, lower: Vector, upper: Vector) -> None:
        """Take these bounds, with each nonbasic variable at the one that its reduced cost faces."""
        self.lower[:], self.upper[:] = lower, upper
        self.move[:] = np.where(self.d < 0, Move.DOWN, Move.UP)
        self.tableau.settle()
        self.tableau.update_primal(0)

    def _run_dual(self, tolerance: float, *, is_first_phase: bool = False) -> Status | None:
        """None once the bounds are met."""
        dual, stage = self._dual, "dual simplex" + ", first phase" * is_first_phase
        dual.primal_tolerance = dual.dual_tolerance = tolerance
        dual.least_pivot, dual.trusts_updates = LEAST_PIVOT, self.trusts_updates
        while (outcome := self._run(dual, stage)) != Outcome.DONE:
            if outcome == Outcome.STALLING:
                self._perturb_costs(tolerance)
                continue
            if is_first_phase:
                break
            j, rho = self.basic[dual.leaving], self.tableau.last_rho()
            is_low = self.x[j] < self.lower[j]
            if self._is_accepted(Kind.DUAL_RAY, np.zeros_like(self.x), -rho if is_low else rho):
                return Status.INFEASIBLE
            if dual.trusts_updates:
                dual.trusts_updates = self.trusts_updates = False
            elif self._may_shift(dual, *self._contradiction(rho)):
                room = tolerance + ROUNDING * abs(self.x[j])
                self.lower[j] = self._lower[j] = min(self._lower[j], self.x[j] - room)
                self.upper[j] = self._upper[j] = max(self._upper[j], self.x[j] + room)
        return None

    def _run_primal(self, tolerance: float) -> Status | None:
        """None once the reduced costs have their signs."""
        if self.tableau.infeasibilities()[1] <= tolerance:
            return None
        primal = self._primal
        primal.primal_tolerance = primal.dual_tolerance = tolerance
        primal.least_pivot = LEAST_PIVOT
        while (outcome := self._run(primal, "primal simplex")) != Outcome.DONE:
            if outcome == Outcome.STALLING:
                self._perturb_bounds(tolerance)
                continue
            q, ray = primal.entering, np.zeros_like(self.x)
            ray[self.basic], ray[q] = -self.tableau.last_column(), 1
            ray *= -np.sign(self.d[q])
            if self._is_accepted(Kind.RAY, ray, np.zeros(self.tableau.m)):
                return Status.UNBOUNDED
            if self._may_shift(primal, abs(self.d[q]), float(np.abs(self.cost) @ np.abs(ray))):
                self.cost[q] = self._cost[q] = self._cost[q] - self.d[q]
                self.d[q] = 0
        return None

    def _is_accepted(self, kind: Kind, x: Vector, y: Vector) -> bool:
        x, duals = far_along(self.form.columns(x)), far_along(self.form.duals(y))
        ray = Candidate(kind, x, duals, is_settled=True)
        return self.check is not None and self.check(ray) is Reply.ACCEPTED

    def _contradiction(self, rho: Vector) -> tuple[float, float, bool]:
        """By how much the bounds miss ρ'A x = 0, the size of its terms, and whether some tiny
        pivot could mend that. Entries that cancel play no part, so a far x excuses nothing.
        """
        A = self.form.A
        row, sizes = cast("tuple[Vector, Vector]", (rho @ A, np.abs(rho) @ abs(A)))
        row[np.abs(row) <= EXACT * sizes] = 0
        x = np.clip(self.x, self.lower, self.upper) * (row != 0)
        miss = float(row @ x)
        may_mend = (row * miss * self.move < 0) | ((self.move == Move.EITHER) & (row != 0))
        return abs(miss), float(sizes @ np.abs(x)), bool(may_mend.any())

    def _may_shift(
        self, method: DualSimplex | PrimalSimplex, excess: float, size: float, may_mend: bool = True
    ) -> bool:
        """For an infeasibility that has no pivot and proves nothing: whether to shift it away as
        rounding. If not, smaller pivots are now allowed, or the method stops.
        """
        if may_mend and excess > EXACT * size and method.least_pivot > SMALLEST:
            method.least_pivot *= SMALLER
            self.is_ill_conditioned = True
            factors = self.tableau.factors
            factors.dependent = min(factors.dependent, SMALLER * method.least_pivot)
            return False
        if excess > COARSE * (1 + size):
            raise Stopped(Status.STALLED, "the simplex method found no pivot and no proof")
        return True

    def _run(self, method: DualSimplex | PrimalSimplex, stage: str) -> int:
        method.begin()
        return self.work_limit.run(
            self.tableau,
            method.run,
            lambda done: Pivoting(stage, done, self.form.objective(self.x)),
        )

    def _perturb_costs(self, tolerance: float) -> None:
        """Away from 0, for each nonbasic variable at a bound."""
        sides = np.where(self.move == Move.EITHER, 0, self.move)
        size = np.abs(self._cost) + typical(self._cost) if largest(self._cost) else 1.0
        change = sides * self._jitter(tolerance) * size
        self.cost += change
        self.d += change

    def _perturb_bounds(self, tolerance: float) -> None:
        """Outwards, for each basic variable."""
        change = (self._jitter(tolerance) * (1 + np.abs(self.x)))[self.basic]
        self.lower[self.basic] -= change
        self.upper[self.basic] += change

    def _jitter(self, tolerance: float) -> Vector:
        return PERTURBATION * tolerance * self._random.uniform(1, 2, len(self.x))

    @cached_property
    def _random(self) -> np.random.Generator:
        return np.random.default_rng(0)

    @cached_property
    def _dual(self) -> DualSimplex:
        return DualSimplex(self.tableau, self._first_weights)

    @cached_property
    def _primal(self) -> PrimalSimplex:
        return PrimalSimplex(self.tableau)
