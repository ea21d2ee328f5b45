from collections.abc import Iterator

from ...arrays import Indices, Matrix, Vector
from ...runtime._pool import NogilPool
from ..point import Point

class Residuals:
    curvature: float
    def __init__(self, rows: int, sides: int, columns: int) -> None: ...
    def __iter__(self) -> Iterator[Vector]: ...

class Equations:
    def __init__(
        self,
        A: Matrix,
        b: Vector,
        c: Vector,
        h: Vector,
        column: Indices,
        sign: Vector,
        pool: NogilPool,
        Q: Matrix | None = None,
    ) -> None: ...
    def residuals(self, point: Point) -> Residuals: ...
