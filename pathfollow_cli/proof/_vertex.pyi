from ..arrays import Mask, Offsets, Vector
from ..model import ContinuousModel

class Vertex:
    table: Vector
    objective: float
    backward_error: float
    gap: float
    def __init__(self, model: ContinuousModel, x: Vector, duals: Vector) -> None: ...
    def restate(self, basic: Mask, noise: float, most: float) -> Offsets | None: ...
