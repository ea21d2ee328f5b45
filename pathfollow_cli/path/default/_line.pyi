from ...arrays import Vector
from ...runtime._pool import NogilPool
from ..point import Point

CORRECTOR_WEIGHTS: tuple[float, ...]

class Line:
    primal_limit: float
    dual_limit: float
    primal: float
    dual: float
    primal_blocker: int
    dual_blocker: int
    def __init__(
        self,
        pool: NogilPool,
        point: Point,
        direction: Point,
        older: Line | None = None,
        common_step: bool = False,
    ) -> None: ...
    def complementarity(self) -> float: ...
    def blocking_products(self) -> tuple[float, float]: ...
    def moved(self, primal: float, dual: float) -> Point: ...
    def second_order_change(self, mu: float, weight: float) -> Vector: ...
    def recentred_change(self, primal: float, dual: float, low: float, high: float) -> Vector: ...
