from ..arrays import Mask, Vector
from ..model import Model

class Singletons:
    rows: Mask
    lower: Vector
    upper: Vector
    is_sound: bool
    def __init__(self, model: Model, infinite_bound: float) -> None: ...
    def price(self, reduced_costs: Vector, y: Vector) -> None: ...
