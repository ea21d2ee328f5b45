from ..arrays import Vector
from ._tableau import Tableau

class DualSimplex:
    primal_tolerance: float
    dual_tolerance: float
    least_pivot: float
    trusts_updates: bool
    leaving: int
    def __init__(self, t: Tableau, weights: Vector | None = None) -> None: ...
    @property
    def weights(self) -> Vector | None: ...
    def begin(self) -> None: ...
    def run(self, until: float) -> int: ...
