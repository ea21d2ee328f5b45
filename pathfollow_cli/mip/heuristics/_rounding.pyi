from ...arrays import Indices, Vector
from .._domain import Domain

def fix_in_order(domain: Domain, point: Vector, order: Indices) -> None: ...
