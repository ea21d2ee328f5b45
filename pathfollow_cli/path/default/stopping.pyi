from collections.abc import Callable

from ...candidates import Kind, Reply
from ...solution import Status
from ..point import Point, State
from .regularized import Scales

class Convergence:
    least_error: float
    best: Point | None
    last: Point | None
    previous: Point | None
    def __init__(
        self,
        scales: Scales,
        tol: float,
        offer: Callable[[Kind, Point], Reply],
        may_step_on: Callable[[Reply, float, int], bool],
        is_quadratic: bool,
    ) -> None: ...
    def forget_progress(self) -> None: ...
    def __call__(self, state: State) -> Status | None: ...
