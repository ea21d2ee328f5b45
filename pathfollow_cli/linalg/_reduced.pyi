from ..arrays import Indices, Matrix, Offsets, Vector
from ._crew import Crew

class Reduction:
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
