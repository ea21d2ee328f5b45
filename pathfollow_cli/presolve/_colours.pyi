from ..arrays import Indices, Matrix
from ..linalg.ordering._graph import Rows
from ..model import ContinuousModel

class Colouring:
    classes: int
    colours: Indices
    def __init__(self, model: ContinuousModel) -> None: ...
    def refine(self, A: Matrix, by_rows: Rows, most_classes: float, most_steps: float) -> bool: ...
