from collections.abc import Callable
from enum import IntEnum

from ..arrays import Vector
from ._domain import Domain

class Verdict(IntEnum):
    REJECTED = 0
    ACCEPTED = 1
    REFUTED = 2

class Shared:
    best: float
    cutoff: float
    good_enough: float
    def __init__(
        self, root: Domain, check: Callable[[Vector, str, bool, bool], Verdict]
    ) -> None: ...
    @property
    def has_solution(self) -> bool: ...
    def improve(self, best: float, good_enough: float, x: Vector | None = None) -> None: ...
    @property
    def bounds(self) -> tuple[Vector, Vector]: ...
    @property
    def solution(self) -> Vector | None: ...
    def rounded_up(self, bound: float) -> float: ...
