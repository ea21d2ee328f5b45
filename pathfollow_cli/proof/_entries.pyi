from ..arrays import Mask, Vector
from .optimality import Inspector

def significance(entries: Vector, sizes: Vector, zero: float) -> tuple[Vector, Vector]: ...
def against_bounds(
    inspector: Inspector, entries: Vector, sizes: Vector, relative: Vector
) -> tuple[tuple[Mask, Vector], tuple[float, float, float]]: ...
