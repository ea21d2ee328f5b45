from enum import IntEnum

from ..arrays import Indices, Mask, Matrix, Vector
from ..linalg.lu._factors import BasisFactors

class Move(IntEnum):
    UP = 1
    DOWN = -1
    NOWHERE = 0
    EITHER = 2

class Outcome(IntEnum):
    DONE = 0
    PAUSED = 1
    UNBLOCKED = 2
    STALLING = 3

class Tableau:
    m: int
    n: int
    factors: BasisFactors
    pivots: int
    repairs: int
    returns: int
    def __init__(self, A: Matrix, earlier: Tableau | None = None) -> None: ...
    def arrays(self) -> tuple[Vector, Vector, Vector, Vector, Vector, Indices, Indices]: ...
    @property
    def work(self) -> float: ...
    def refactorize(self) -> None: ...
    def settle(self) -> None: ...
    def update_primal(self, refinements: int) -> None: ...
    def update_dual(self, refinements: int, doubled: bool = False) -> None: ...
    def infeasibilities(self) -> tuple[float, float]: ...
    def without_noise(
        self, lower: Vector, upper: Vector, noise: float
    ) -> tuple[Vector, Vector, Mask]: ...
    def last_column(self) -> Vector: ...
    def last_rho(self) -> Vector: ...
