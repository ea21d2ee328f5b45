from ..arrays import Matrix, Vector

def unit_form(
    Q: Matrix, diagonal: Vector, sign: float, most: float
) -> tuple[Vector, Vector] | int: ...
