from ...arrays import Vector
from ...runtime._pool import NogilPool
from .layout import Layout
from .schedule import Schedule

class Factorization:
    values: Vector
    pivots: Vector
    def __init__(
        self, layout: Layout, schedule: Schedule, signs: Vector, pool: NogilPool
    ) -> None: ...
    def run(self, matrix: Vector) -> int: ...
