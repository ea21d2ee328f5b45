"""From a verdict in floating point to one that is proved in rational arithmetic.

The basis is solved exactly. If it has faults, however slight, they are magnified until doubles can
see them, and the floating-point simplex method mends them (Gleixner, Steffy and Wolter, INFORMS J.
Comput. 28, 2016). Whatever a few such rounds leave is for rational pivots.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from ..arrays import Vector
from ..candidates import Reply, Stop
from ..events import Pivoted
from ..linalg.rational.numbers import Rational, plain
from ..linalg.rational.vectors import Bound, Sparse
from ..proof.checker import Checker
from ..proof.optimality import Evaluator
from ..proof.rational import RationalModel
from ..runtime.checkpoints import LimitReached
from ..runtime.monitor import Monitor
from ..simplex._tableau import Move
from ..simplex._units import price_units
from ..simplex.rational import RationalSimplex
from ..simplex.solve import FINE, Simplex, new_program
from ..simplex.warm_start import take_basis
from ..simplex.work_limit import Stopped, WorkLimit
from ..solution import Basis, Exact, Solution, Status

ROUNDS = 12
# Magnified, a bound that is further than this is none; and a reduced cost is no larger than this.
FAR, STEEP = 1e15, 1e8
OVERRULED = "within the tolerance the model is {}, but in exact arithmetic it is {}"


def prove(checker: Checker, found: Solution, monitor: Monitor) -> Solution:
    """The exact verdict, which may be another. Its doubles are its fractions, rounded."""
    if checker.crossed:
        return replace(checker.conclude(Stop(Status.INFEASIBLE)), exact=Exact())
    started, pivots, is_finished = monitor.seconds, monitor.pivots, False
    try:
        data = RationalModel(checker.model)
        refinement = _IterativeRefinement(data, checker.evaluator, monitor)
        status = refinement.search(found.basis)
        solution = checker.conclude_exactly(data, status, *refinement.answer(status))
        is_finished = True
    finally:
        work = monitor.pivots - pivots, monitor.seconds - started
        monitor.tell(Pivoted("exact", 0, *work, is_finished))
    is_overruled = found.status.is_verdict and found.status is not solution.status
    warnings = (OVERRULED.format(found.status, solution.status),) if is_overruled else ()
    return replace(solution, warnings=warnings, theory=found.theory)


class _IterativeRefinement:
    def __init__(self, data: RationalModel, evaluator: Evaluator, monitor: Monitor) -> None:
        self._data, self._model = data, data.model
        self._evaluator, self._monitor = evaluator, monitor
        self._cost = {j: data.sign * cost for j, cost in data.cost.items()}
        bounds = data.lower, data.upper
        self._exact = RationalSimplex(data.columns, self._cost, bounds, data.budget, Rational)
        lp = new_program(evaluator.scaling)
        # Floating point only proposes a basis here, so its rays need no check.
        self._guide = Simplex(data.model, lp, WorkLimit(monitor), lambda ray: Reply.ACCEPTED)
        self._variables, self._units = lp.tableau.arrays(), lp.tableau.A.units
        self._value_zoom = self._price_zoom = Rational(1)

    def search(self, basis: Basis | None) -> Status:
        exact, guide, monitor = self._exact, self._guide, self._monitor
        basic, move = self._variables.basic, self._variables.move
        if basis:
            take_basis(guide.tableau, basis)
        claim = Status.OPTIMAL if basis else self._pivot(from_logicals=True)
        for rounds_left in reversed(range(ROUNDS)):
            sides = np.where(move == Move.DOWN, self._evaluator.upper, self._evaluator.lower)
            exact.begin(set(basic.tolist()), np.where(np.isinf(sides), 0, sides).tolist())
            if claim is Status.INFEASIBLE and exact.refutes(guide.lp.blocked):
                return claim
            if claim is Status.STALLED or not rounds_left:
                break
            if not self._magnify_faults():
                return Status.OPTIMAL
            before = basic.copy(), move.copy()
            claim = self._pivot()
            is_idle = np.array_equal(before[0], basic) and (before[1] == move).all()
            if is_idle and claim is not Status.INFEASIBLE:
                break

        def pivoted() -> None:
            monitor.pivots += 1

        return exact.finish(self._units.tolist(), pivoted)

    def _pivot(self, *, from_logicals: bool = False) -> Status:
        try:
            status = self._guide.optimize(None) if from_logicals else Status.OPTIMAL
            return self._guide.optimize(FINE) if status is Status.OPTIMAL else status
        except Stopped as stop:
            if stop.status is not Status.STALLED:
                raise LimitReached(stop.status) from None
            return stop.status

    def _magnify_faults(self) -> bool:
        """Give the guide the model as seen from the exact point, if that has any fault.

        Its values become changes to that point, and its costs are the exact reduced costs.
        """
        exact, data, lp, variables = self._exact, self._data, self._guide.lp, self._variables
        exact.price()
        prices = data.multipliers(self._cost, _dense(exact.y, len(self._model.row_lower)))
        below, above = (_distances(b, exact.x, self._units) for b in (data.lower, data.upper))
        units = np.abs(price_units(lp)).tolist()
        prices = [price / Rational(unit) for price, unit in zip(prices, units, strict=True)]
        sides = list(zip(prices, below, above, strict=True))
        violation = max((max(low, -high) for _, low, high in sides), default=0)
        attraction = max((abs(d) for d, low, high in sides if (low if d > 0 else high)), default=0)
        if violation <= 0 and not attraction:
            return False
        if violation > 0:
            self._value_zoom = max(Rational(1), 1 / Rational(violation))
        if attraction:
            self._price_zoom = max(Rational(1), 1 / Rational(attraction))
        lower, upper = (_zoomed(side, self._value_zoom, FAR) for side in (below, above))
        lower[lower <= -FAR], upper[upper >= FAR] = -np.inf, np.inf
        variables.true_cost[:] = _zoomed(prices, self._price_zoom, STEEP)
        variables.true_lower[:], variables.true_upper[:] = lower, upper
        variables.basic[:] = sorted(exact.basic)
        lp.begin(is_warm=False)
        lp.tableau.refactorize()
        lp.tableau.take_sides(np.array([high == 0 for high in above], np.bool_))
        return True

    def answer(self, status: Status) -> tuple[Exact, set[int]]:
        """The fractions that are to prove the status, and the basic variables."""
        (m, n), exact, data = self._model.A.shape, self._exact, self._data
        if status is Status.INFEASIBLE:
            return Exact(certificate=_normalised(_dense(exact.y, m))), exact.basic
        x = tuple(map(plain, exact.x[:n]))
        if status is Status.UNBOUNDED:
            return Exact(x=x, certificate=_normalised(_dense(exact.ray, n))), exact.basic
        duals = tuple(plain(data.sign * value) for value in _dense(exact.y, m))
        return Exact(plain(data.gain(exact.x[:n]) + data.constant), x, duals), exact.basic


def _distances(bounds: Sequence[Bound], x: Sequence[Fraction], units: Vector) -> list[Bound]:
    terms = zip(bounds, x, units.tolist(), strict=True)
    return [b if isinstance(b, float) else (b - value) / Rational(unit) for b, value, unit in terms]


def _zoomed(values: Sequence[Bound], zoom: Fraction, most: float) -> Vector:
    products = (value if isinstance(value, float) else value * zoom for value in values)
    return np.array([float(min(max(product, -most), most)) for product in products])


def _dense(vector: Sparse, size: int) -> list[Fraction]:
    return [vector.get(k, Rational()) for k in range(size)]


def _normalised(vector: Sequence[Fraction]) -> tuple[Fraction, ...]:
    largest = max(map(abs, vector))
    return tuple(plain(value / largest) for value in vector)
