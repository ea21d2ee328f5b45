from ...arrays import Mask, Vector
from ..cholesky.factor import Factor
from ._assembly import Assembly
from ._reduced import Reduction

class KktSolver:
    is_definite: bool
    is_trusted: bool
    errors: dict[str, float]
    def __init__(
        self,
        factor: Factor,
        assembly: Assembly,
        reduction: Reduction,
        matrix: Vector,
        curvature: Vector | None,
        is_coupled: Mask | bool,
    ) -> None: ...
    def factorize(
        self, diagonal: Vector | float, floor: Vector | float = 0.0, shift: Vector | float = 0.0
    ) -> None: ...
    def estimate(self, dual_rhs: Vector, primal_rhs: Vector) -> tuple[Vector, Vector]: ...
    def solve(
        self, dual_rhs: Vector, primal_rhs: Vector, accuracy: tuple[float, float]
    ) -> tuple[Vector, Vector]: ...
