from ..arrays import Vector

MOST_UNITS: float

def lengths(units: Vector, sizes: Vector, data: Vector) -> Vector: ...
