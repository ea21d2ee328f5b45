from ..arrays import Indices
from ._tableau import Tableau

class Pushes:
    done: int
    def __init__(
        self, t: Tableau, variables: Indices, is_dual: bool, tolerance: float, least_pivot: float
    ) -> None: ...
    def run(self, until: float) -> int: ...
