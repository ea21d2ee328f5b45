from ...arrays import Indices, Offsets, Vector

def mirrored(
    first: Indices, second: Indices, values: Vector, n: int
) -> tuple[Vector, Indices, Offsets]: ...
