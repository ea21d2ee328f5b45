from ..arrays import Vector
from ._problem import Problem

class Domain:
    is_infeasible: bool
    checks_debug_solution: bool
    def __init__(self, problem: Problem) -> None: ...
    @property
    def bounds(self) -> tuple[Vector, Vector]: ...
