from typing import Protocol

from ..arrays import Vector
from ..model import Model

class _Position(Protocol):
    x: Vector
    values: Vector
    sizes: Vector
    violations: Vector
    nearer_bounds: Vector
    yardsticks: Vector

def nearer_bounds(values: Vector, lower: Vector, upper: Vector) -> Vector: ...

class Primal:
    def __init__(self, position: _Position) -> None: ...
    def errors(self) -> Vector: ...
    def doubts(self, tol: float) -> Vector: ...

class Dual:
    def __init__(
        self,
        primal: Primal,
        bounds: tuple[Vector, Vector],
        prices: Vector,
        sizes: Vector,
        yardsticks: Vector,
        wrong_signs: Vector,
        scale: float,
    ) -> None: ...
    def errors_and_gaps(self) -> tuple[Vector, Vector]: ...
    def doubts(self, tol: float) -> Vector: ...
    def backward_error(self) -> float: ...

def with_allowed_signs(model: Model, duals: Vector) -> Vector: ...
