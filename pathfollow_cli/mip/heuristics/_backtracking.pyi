from ...arrays import Vector
from .._domain import Domain

class Backtracking:
    has_ended: bool
    def __init__(self, domain: Domain, seed: int) -> None: ...
    def run(self, budget: float) -> Vector | None: ...
