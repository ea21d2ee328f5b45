from ...arrays import Indices, Matrix, Vector

class ScaledMatrix:
    m: int
    n: int
    def __init__(self, A: Matrix | None = None, units: Vector | None = None) -> None: ...
    @property
    def units(self) -> Vector: ...
    @property
    def lengths(self) -> Indices: ...
