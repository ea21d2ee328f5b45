import numpy as np

from ...arrays import Indices, Vector
from .entries import Table

ENTRY: np.dtype[np.void]

class Integers:
    def array(self) -> Indices: ...

class Reals:
    def array(self) -> Vector: ...

class Entries:
    def array(self) -> Table: ...
