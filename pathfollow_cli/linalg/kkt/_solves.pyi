from ...arrays import Mask, Vector
from ..cholesky.factor import Factor
from ..sparse._vectors import Vectors
from ._reduced import Reduction

class KktSolver:
    vectors: Vectors
    is_definite: bool
    is_trusted: bool
    errors: dict[str, float]
    def __init__(
        self,
        shape: tuple[int, int],
        factor: Factor,
        reduction: Reduction,
        vectors: Vectors,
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
