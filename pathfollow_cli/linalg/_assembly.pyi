import numpy as np
import scipy.sparse as sp

from ..arrays import Indices, Matrix, Vector
from ._crew import Crew
from .factor import Factor

class Assembly:
    def __init__(
        self,
        A: Matrix,
        by_rows: sp.csr_array[np.float64],
        factor: Factor,
        node_of_column: Indices,
        matrix: Vector,
        crew: Crew,
    ) -> None: ...
    def run(self, theta: Vector) -> None: ...
