from enum import IntEnum
from typing import Protocol

from ..arrays import Indices, Mask, Vector
from ..linalg.lu._factors import BasisFactors
from ..linalg.sparse._scaled_matrix import ScaledMatrix

class Move(IntEnum):
    UP = 1
    DOWN = -1
    NOWHERE = 0
    EITHER = 2

class Outcome(IntEnum):
    DONE = 0
    PAUSED = 1
    RAY = 2
    DUAL_RAY = 3
    CUT_OFF = 4
    DEGENERATE = 5
    STALLED = 6

class _Arrays(Protocol):
    true_cost: Vector
    true_lower: Vector
    true_upper: Vector
    lower: Vector
    upper: Vector
    x: Vector
    d: Vector
    basic: Indices
    move: Indices

class Tableau:
    A: ScaledMatrix
    m: int
    n: int
    factors: BasisFactors
    pivots: int
    repairs: int
    def arrays(self) -> _Arrays: ...
    @property
    def work(self) -> float: ...
    def refactorize(self) -> None: ...
    def take_sides(self, at_upper: Mask) -> None: ...
    def is_at_near_bounds(self) -> bool: ...
    def magnified(self, limit: float) -> list[int]: ...
    def update_primal(self, refinements: int) -> None: ...
    def update_dual(self, refinements: int, doubled: bool = False) -> None: ...
