from ...arrays import Indices, Matrix, Vector
from ...runtime._pool import NogilPool
from ..cholesky.factor import Factor
from ..ordering._graph import Rows

class Reduction:
    def __init__(
        self,
        A: Matrix,
        by_rows: Rows,
        node_of_column: Indices,
        factor: Factor,
        pool: NogilPool,
        coupling: Matrix | None = None,
    ) -> None: ...
    def assemble(self, diagonal: Vector, floor: Vector, shift: Vector) -> Vector: ...
    def reduce(self, g: Vector, r: Vector) -> Vector: ...
    def expand(self, is_checked: bool) -> tuple[Vector, dict[str, float] | None]: ...
    def residual(self, keeps_floor: bool) -> Vector: ...
