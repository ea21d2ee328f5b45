import numpy as np
from numpy.typing import NDArray

from ..arrays import Indices, Matrix
from ..linalg.ordering._graph import Rows
from ..model import ContinuousModel

class Colouring:
    classes: int
    colours: Indices
    def __init__(self, model: ContinuousModel, kinds: Indices | None = None) -> None: ...
    @property
    def labels(self) -> NDArray[np.uint64]: ...
    def individualised(self, v: int) -> Colouring: ...
    def refine(self, A: Matrix, by_rows: Rows, most_classes: float, most_steps: float) -> bool: ...
