from typing import Protocol

from ..arrays import Vector
from ..model import ContinuousModel

class _Position(Protocol):
    values: Vector
    sizes: Vector
    violations: Vector

class Limits:
    def __init__(self, model: ContinuousModel, lower: Vector, upper: Vector) -> None: ...
    def within_bounds(self, x: Vector) -> Vector: ...
    def with_allowed_signs(self, duals: Vector) -> Vector: ...
    def violations(self, values: Vector) -> Vector: ...

class Primal:
    errors: Vector
    scales: Vector
    worst: float
    def __init__(
        self, limits: Limits, units: Vector, position: _Position, given: Vector
    ) -> None: ...
    def rounding_bounds(self, tol: float) -> Vector: ...

class Dual:
    errors: Vector
    gaps: Vector
    worst: float
    gap: float
    def __init__(
        self,
        primal: Primal,
        units: Vector,
        multipliers: Vector,
        sizes: Vector,
        given: Vector,
        scale: float,
    ) -> None: ...
    def rounding_bounds(self, tol: float) -> Vector: ...
