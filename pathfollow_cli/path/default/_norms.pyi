from ...arrays import Vector
from ...runtime._pool import NogilPool
from ..point import Point
from ._equations import Residuals

class Norms:
    largest: float
    mean: float
    length: float
    def __init__(self, largest: float, mean: float, length: float) -> None: ...

class StateNorms:
    x: Norms
    y: Norms
    z: Norms
    primal: Norms
    bound: Norms
    dual: Norms
    cost: float
    dual_value: float
    gamma: float
    def __init__(
        self,
        x: Norms,
        y: Norms,
        z: Norms,
        primal: Norms,
        bound: Norms,
        dual: Norms,
        cost: float,
        dual_value: float,
        gamma: float,
    ) -> None: ...

class NormEvaluator:
    def __init__(self, b: Vector, c: Vector, h: Vector, pool: NogilPool) -> None: ...
    def __call__(self, point: Point, residuals: Residuals) -> StateNorms: ...
