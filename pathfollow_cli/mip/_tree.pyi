from collections.abc import Callable

from ..arrays import Vector
from ._worker import Worker
from .cuts._rounds import Separation
from .heuristics._diving import Diving

class Tree:
    nodes: int
    def __init__(
        self,
        worker: Worker,
        separation: Separation,
        diving: Diving,
        bound: float,
        is_empty_box: Callable[[Vector, Vector], bool],
    ) -> None: ...
    @property
    def bound(self) -> float: ...
    @property
    def open_nodes(self) -> int: ...
    @property
    def size_in_bytes(self) -> float: ...
    def run(self, work: float, most_nodes: int) -> None: ...
