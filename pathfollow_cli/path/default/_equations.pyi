from ...arrays import Indices, Matrix, Vector
from ...linalg._crew import Crew
from ..point import Point

class Equations:
    def __init__(
        self, A: Matrix, b: Vector, c: Vector, h: Vector, column: Indices, sign: Vector, crew: Crew
    ) -> None: ...
    def residuals(self, point: Point) -> tuple[Vector, Vector, Vector]: ...
