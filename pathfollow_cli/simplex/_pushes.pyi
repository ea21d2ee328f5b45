from ..arrays import Indices
from ._tableau import Tableau

class Pushes:
    def __init__(
        self, t: Tableau, variables: Indices, is_dual: bool, tolerance: float, least_pivot: float
    ) -> None: ...
    @property
    def left(self) -> int: ...
    def run(self, until: float) -> int: ...
