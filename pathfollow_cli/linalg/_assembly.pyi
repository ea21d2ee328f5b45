from ..arrays import Indices, Matrix, Vector
from ._crew import Crew
from ._graph import Rows
from .factor import Factor

class Assembly:
    def __init__(
        self,
        A: Matrix,
        by_rows: Rows,
        factor: Factor,
        node_of_column: Indices,
        matrix: Vector,
        crew: Crew,
        coupling: Matrix | None = None,
    ) -> None: ...
    def run(self, theta: Vector) -> None: ...
