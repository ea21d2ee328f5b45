from typing import Protocol, type_check_only

from ...solution import Status
from ..point import Point, State
from .regularized import Scales

@type_check_only
class Judge(Protocol):
    def is_optimal(self, point: Point) -> bool: ...
    def proves_infeasible(self, point: Point) -> bool: ...
    def proves_dual_infeasible(self, point: Point) -> bool: ...

class Convergence:
    least_error: float
    best: Point | None
    last: Point | None
    previous: Point | None
    def __init__(
        self, scales: Scales, tol: float, judge: Judge, is_quadratic: bool = False
    ) -> None: ...
    def forget_progress(self) -> None: ...
    def __call__(self, state: State) -> Status | None: ...
