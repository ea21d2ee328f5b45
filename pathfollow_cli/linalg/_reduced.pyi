from ..arrays import Indices, Matrix, Offsets, Vector
from ._crew import Crew

class Reduction:
    theta: Vector
    unknowns: Vector
    def __init__(
        self,
        A: Matrix,
        node_of_row: Indices,
        node_of_column: Indices,
        matrix_start: Offsets,
        matrix: Vector,
        crew: Crew,
        coupling: Matrix | None = None,
    ) -> None: ...
    def set_diagonal(self, diagonal: Vector, floor: Vector, shift: Vector) -> None: ...
    def reduce(self, g: Vector, r: Vector) -> None: ...
    def expand(self, dx: Vector, dy: Vector) -> tuple[float, float, float, float, float]: ...
    def residual(self, keeps_floor: bool) -> Vector: ...
