from ...arrays import Vector
from ...runtime._pool import NogilPool
from .layout import Layout
from .schedule import Shares

class Substitution:
    def __init__(
        self, layout: Layout, values: Vector, pivots: Vector, shares: Shares, pool: NogilPool
    ) -> None: ...
    def solve(self, b: Vector) -> None: ...
