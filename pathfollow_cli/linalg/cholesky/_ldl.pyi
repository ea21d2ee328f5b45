from ...arrays import Vector
from ...runtime._pool import Pool
from .layout import Layout
from .schedule import Schedule

class Factorization:
    values: Vector
    pivots: Vector
    def __init__(self, layout: Layout, schedule: Schedule, signs: Vector, pool: Pool) -> None: ...
    def run(self, matrix: Vector, is_rough: bool) -> int: ...
