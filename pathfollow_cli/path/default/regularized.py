"""Newton directions for a scaled problem: how much to regularise, and how accurately to solve.

Both follow the iterate, so nothing here depends on the units of the model. On the path a column
at distance x from its bound has D = μ / x². A free column has D = 0, and a column that drifts off
along an optimal face nearly so, which would swamp the rest of A D⁻¹ A'. So the factorisation sees
D no lower than a small multiple of μ over the square of a typical size: the error that this puts
in the dual residual falls with μ. Equality rows are to y what free columns are to x, and are
shifted likewise when the system is indefinite.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from ...arrays import Vector
from ...linalg.newton import BlockNorms, NewtonSystem
from ..point import Point, State
from ._norms import Norms
from .scaled import ScaledProblem, surveyed

# The multiple of μ / size² in the floor on D and in the shift.
REGULARIZATION = 1e-4
# Static pivots in an indefinite matrix need floor × shift not far below the rounding unit, so
# each is at least this, in the units of the iterate (Gill, Saunders and Shinnerl, 1996).
INDEFINITE_REGULARIZATION = 1e-9
# A definite system gets this share of the shift, which keeps y from drifting along dependent rows.
DEFINITE_SHIFT = 1e-4
# The floor and the shift are each adjusted by this factor at most in a step, and in all.
BALANCE_STEP, BALANCE_RANGE = 1e2, 1e6
# A direction may be wrong by this fraction of the residual that it removes...
ERROR_BESIDE_RESIDUAL = 1e-2
# ...or by what would change the objective by this fraction of the gap...
ERROR_BESIDE_GAP = 1e-3
# ...or by this fraction of the iterate, which is rounding.
ERROR_BESIDE_ITERATE = 1e-15
# While the gap is over this many tolerances, later steps will mend errors of this multiple.
EARLY_GAP, EARLY_ERRORS = 1e3, 20


class Scales(NamedTuple):
    """The sizes that x and y are expected to have."""

    primal: float
    dual: float

    def objective(self, value: float) -> float:
        """What a gap is relative to: the objective, unless that is nearly 0."""
        return max(abs(value), min(1.0, self.primal * self.dual))


class RegularizedSystem:
    def __init__(
        self,
        problem: ScaledProblem,
        system: NewtonSystem,
        scales: Scales,
        tol: float,
        always_shift: bool = False,
    ) -> None:
        """A shift lets y grow along dependent rows that contradict one another."""
        self._shifted = always_shift or not system.is_definite
        self._problem, self._system, self._scales, self._tol = problem, system, scales, tol
        self._floor = self._shift = 1.0

    def factorize(self, state: State) -> None:
        state = surveyed(state)
        norms, scales = state.summary, self._scales
        objective = scales.objective(state.objective)
        # Static pivots cannot afford to follow γ below what any answer needs.
        gamma = max(state.gamma, self._tol * objective)
        pairs, mean_z = len(state.point.s), norms.z.mean
        typical_x = norms.x.mean + (gamma / (pairs * mean_z) if pairs else scales.primal)
        typical_y = norms.y.mean + (mean_z if pairs else scales.dual)

        self._rebalance()
        strength = REGULARIZATION * gamma / max(pairs, 1)
        if self._shifted:
            strength = max(strength, INDEFINITE_REGULARIZATION * typical_x * typical_y)
        floor = strength * self._floor / typical_x, typical_x
        shift = strength * (self._shift if self._shifted else DEFINITE_SHIFT), typical_y
        self._system.factorize(*self._problem.equations.linearize(state, *floor, *shift))

        leniency = EARLY_ERRORS if gamma > EARLY_GAP * self._tol * objective else 1

        def allowed(residual: Norms, scale: float, own: float, partner: float) -> float:
            return leniency * max(
                ERROR_BESIDE_RESIDUAL * residual.length,
                ERROR_BESIDE_GAP * gamma * min(1 / partner, scale / objective),
                ERROR_BESIDE_ITERATE * own,
            )

        x_norm, y_norm = norms.x.length + typical_x, norms.y.length + typical_y
        self._accuracy = BlockNorms(
            dual=allowed(norms.dual, scales.dual, y_norm, x_norm),
            primal=allowed(norms.primal, scales.primal, x_norm, y_norm),
        )

    def solve(self, change: Vector, primal_share: float, dual_share: float) -> Point:
        """A dx = primal,  E dx - ds = bound,  A'dy + E'dz = dual,  Z ds + S dz = change,

        for these shares of the residuals of the state that was factorised.
        """
        equations = self._problem.equations
        dual_rhs, primal_rhs = equations.condense(change, primal_share, dual_share)
        dx, dy = self._system.solve(dual_rhs, primal_rhs, self._accuracy)
        ds, dz = equations.expand(dx)
        return Point(dx, ds, dy, dz)

    def _rebalance(self) -> None:
        """The floor is an error in the dual rows, and limits rounding in the primal ones. The shift
        is the reverse. Each moves to even out the error that it makes and the one that it limits.
        """
        errors = self._system.errors
        if max(errors) < math.inf:
            self._floor = _evened(self._floor, errors.floor, errors.primal_rounding)
            self._shift = _evened(self._shift, errors.shift, errors.dual_rounding)


def _evened(factor: float, made: float, limited: float) -> float:
    if max(made, limited) <= 1:
        return factor
    ratio = (limited + 1 / BALANCE_STEP) / (made + 1 / BALANCE_STEP)
    return _within(factor * _within(ratio**0.5, BALANCE_STEP), BALANCE_RANGE)


def _within(value: float, factor: float) -> float:
    return min(max(value, 1 / factor), factor)
