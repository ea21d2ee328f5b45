from ..arrays import Vector
from ._crew import Crew
from .layout import Layout
from .schedule import Schedule

class Factorization:
    def __init__(
        self,
        layout: Layout,
        schedule: Schedule,
        signs: Vector,
        values: Vector,
        pivots: Vector,
        crew: Crew,
    ) -> None: ...
    def run(self, matrix: Vector, is_rough: bool) -> int: ...
