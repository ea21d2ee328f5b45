from ..arrays import Vector
from .program import IntegerProgram

class Problem:
    m: int
    n: int
    objective_step: float
    is_infeasible: bool
    def __init__(self, program: IntegerProgram) -> None: ...
    @property
    def sides(self) -> tuple[Vector, Vector]: ...
