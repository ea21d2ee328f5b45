from ...arrays import Indices, Matrix, Offsets, Vector
from ...runtime._pool import NogilPool

class Reduction:
    def __init__(
        self,
        A: Matrix,
        node_of_row: Indices,
        node_of_column: Indices,
        matrix_start: Offsets,
        matrix: Vector,
        pool: NogilPool,
        coupling: Matrix | None = None,
    ) -> None: ...
