from ..arrays import Mask, Matrix, Offsets, Vector
from ._errors import Limits

class Vertex:
    point: Vector
    values: Vector
    prices: Vector
    objective: float
    backward_error: float
    gap: float
    def __init__(self, limits: Limits, A: Matrix, x: Vector, duals: Vector) -> None: ...
    def restate(self, basic: Mask, noise: float, most: float) -> Offsets | None: ...
