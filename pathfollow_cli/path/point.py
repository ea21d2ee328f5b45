"""What the loop, the forms and the step rules pass to one another.

A *form* is a set of linear equations in (x, y, s, z), and a path along which every product
s[k] z[k] equals μ. Step rules see only the pairs (s, z), so any rule can follow any form's path.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from ..arrays import Vector
from ..events import Iterate
from ._point import Point as Point

# The part of a point or a state that a form does not have.
NOTHING = np.empty(0)


@dataclass(eq=False, slots=True)
class State:
    """A point with the residuals of its form's equations."""

    point: Point
    primal: Vector
    bound: Vector
    dual: Vector
    gamma: float
    """s'z."""

    @property
    def average(self) -> float:
        """The μ that the point would have if it were on the path: formula (18.5)."""
        return self.gamma / max(self.point.pairs, 1)


class Measures(NamedTuple):
    """A state as the log shows it, in the model's units."""

    primal_objective: float
    dual_objective: float
    rho: float
    sigma: float
    gamma: float


class Step(NamedTuple):
    """Where a rule moves to, the μ that it aimed at, and how far it went."""

    point: Point
    mu: float
    theta: float
    theta_dual: float | None = None


class Newton(Protocol):
    """A form's equations, linearised and factorised at one state."""

    def __call__(self, change: Vector, mu: float = 0.0) -> Point:
        """The direction with Z ds + S dz = change that removes the residuals.

        A form whose path is infeasible leaves the residuals that its path has at mu.
        """


class Form(Protocol):
    def evaluate(self, point: Point) -> State: ...

    def linearize(self, state: State) -> Newton: ...

    def measure(self, state: State) -> Measures: ...

    def iterate(self, point: Point) -> Iterate:
        """The point in the chapter's notation."""


class StepRule(Protocol):
    def __call__(self, state: State, newton: Newton) -> Step: ...
