from ..arrays import Vector

MOST_UNITS: float

def residual_scales(units: Vector, sizes: Vector, data: Vector) -> Vector: ...
