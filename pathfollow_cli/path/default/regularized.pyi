from ...arrays import Vector
from ...linalg.kkt.newton import NewtonSystem
from ..point import Point, State
from ._equations import Equations

class Scales:
    primal: float
    dual: float
    def __init__(self, primal: float, dual: float) -> None: ...

class RegularizedSystem:
    def __init__(
        self,
        equations: Equations,
        system: NewtonSystem,
        scales: Scales,
        tol: float,
        always_shift: bool = False,
    ) -> None: ...
    def factorize(self, state: State) -> None: ...
    def solve(self, change: Vector, primal_share: float, dual_share: float) -> Point: ...
