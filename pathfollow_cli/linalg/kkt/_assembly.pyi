from ...arrays import Indices, Matrix, Vector
from ...runtime._pool import NogilPool
from ..cholesky.factor import Factor
from ..ordering._graph import Rows

class Assembly:
    def __init__(
        self,
        A: Matrix,
        by_rows: Rows,
        factor: Factor,
        node_of_column: Indices,
        matrix: Vector,
        pool: NogilPool,
        coupling: Matrix | None = None,
    ) -> None: ...
    def run(self, theta: Vector) -> None: ...
