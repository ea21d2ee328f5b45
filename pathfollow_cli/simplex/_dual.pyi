from ._tableau import Tableau

class DualSimplex:
    primal_tolerance: float
    dual_tolerance: float
    least_pivot: float
    leaving: int
    def __init__(self, t: Tableau) -> None: ...
    def begin(self) -> None: ...
    def run(self, until: float) -> int: ...
