from ..arrays import Vector
from ._crew import Crew
from .layout import Layout
from .schedule import Shares

class Substitution:
    def __init__(
        self, layout: Layout, values: Vector, pivots: Vector, shares: Shares, crew: Crew
    ) -> None: ...
    def solve(self, b: Vector) -> None: ...
