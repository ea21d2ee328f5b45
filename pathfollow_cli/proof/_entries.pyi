from ..arrays import Mask, Vector
from .optimality import Evaluator

def significance(entries: Vector, sizes: Vector, zero: float) -> tuple[Vector, Vector]: ...
def against_bounds(
    evaluator: Evaluator, entries: Vector, sizes: Vector, relative: Vector
) -> tuple[tuple[Mask, Vector], tuple[float, float, float]]: ...
