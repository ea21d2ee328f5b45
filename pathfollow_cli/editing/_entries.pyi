from ..arrays import Indices, Matrix, Vector

def overwritten(
    A: Matrix, n: int, rows: Indices, columns: Indices, values: Vector
) -> tuple[Vector, Indices, Indices]: ...
