from ..arrays import Vector
from ._problem import Problem

class Domain:
    is_infeasible: bool
    checks_debug_solution: bool
    problem: Problem
    def __init__(self, problem: Problem, bounds: tuple[Vector, Vector] | None = None) -> None: ...
    @property
    def bounds(self) -> tuple[Vector, Vector]: ...
