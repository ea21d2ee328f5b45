"""SciPy's `splu`, with checkpoints while it works."""

from functools import partial
from typing import Any

from ..arrays import Matrix, Vector
from ..background import Awaited
from .threads import on_one_thread

# Nanoseconds for each n³ of a matrix that fills in completely.
PER_CUBE = 0.2


class SparseLU:
    """Takes the options of `splu`, and raises what it raises."""

    def __init__(self, matrix: Matrix, **options: Any) -> None:
        from scipy.sparse.linalg import splu

        factorize = partial(on_one_thread, partial(splu, matrix, **options))
        self._lu: Awaited[Any] = Awaited(factorize, "factorising", PER_CUBE * matrix.shape[0] ** 3)

    def solve(self, rhs: Vector) -> Vector:
        x: Vector = self._lu.value.solve(rhs)
        return x
