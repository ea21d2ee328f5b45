from ..arrays import Vector
from ._crew import Crew
from .layout import Layout
from .schedule import Schedule

class Factorization:
    values: Vector
    pivots: Vector
    def __init__(self, layout: Layout, schedule: Schedule, signs: Vector, crew: Crew) -> None: ...
    def run(self, matrix: Vector, is_rough: bool) -> int: ...
