from typing import TypedDict

from ...arrays import Indices
from .._domain import Domain

class _Equation(TypedDict):
    column: int
    binary: int
    at_0: float
    at_1: float

def probe(domain: Domain, order: Indices, budget: float) -> list[_Equation]: ...
