from ...arrays import Indices, Matrix, Offsets, Vector
from ...runtime._pool import Pool

class Reduction:
    def __init__(
        self,
        A: Matrix,
        node_of_row: Indices,
        node_of_column: Indices,
        matrix_start: Offsets,
        matrix: Vector,
        pool: Pool,
        coupling: Matrix | None = None,
    ) -> None: ...
