from ...arrays import Vector
from .._domain import Domain

class FeasibilityJump:
    has_ended: bool
    def __init__(self, domain: Domain, seed: int) -> None: ...
    def run(self, budget: float) -> Vector | None: ...
