from ...arrays import Indices, Vector
from .._worker import Worker

def round_and_propagate(worker: Worker, point: Vector, order: Indices, budget: float) -> None: ...
