from ...arrays import Vector
from ...runtime._pool import Pool
from .layout import Layout
from .schedule import Shares

class Substitution:
    def __init__(
        self, layout: Layout, values: Vector, pivots: Vector, shares: Shares, pool: Pool
    ) -> None: ...
    def solve(self, b: Vector) -> None: ...
