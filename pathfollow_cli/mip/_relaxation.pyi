from ..arrays import Vector
from ..simplex._lp import LinearProgram

class Relaxation:
    lp: LinearProgram
    bound: float
    @property
    def point(self) -> Vector: ...
    @property
    def cut_count(self) -> int: ...
