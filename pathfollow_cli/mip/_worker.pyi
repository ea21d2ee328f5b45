from enum import IntEnum

from ..simplex._lp import LinearProgram
from ._domain import Domain
from ._relaxation import Relaxation
from ._shared import Shared
from .branching._pseudocosts import Pseudocosts

class State(IntEnum):
    PRUNED = 0
    SOLVED = 1
    STOPPED = 2
    UNBOUNDED = 3

class Worker:
    relaxation: Relaxation
    pseudocosts: Pseudocosts
    def __init__(self, shared: Shared, domain: Domain, lp: LinearProgram, seed: int) -> None: ...
    @property
    def work(self) -> float: ...
    def resemble(self, other: Worker, number: int) -> None: ...
    def solve_root(self) -> State: ...
