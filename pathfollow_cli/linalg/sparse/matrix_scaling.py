"""What is worked out from a matrix alone, once for all the models that have it."""

from __future__ import annotations

import numpy as np

from ...arrays import Matrix, Vector
from ...runtime.forks import cached_property
from .blocks import Blocks
from .scaling import scale_factors


class MatrixScaling:
    """Nothing that it returns may be written to."""

    def __init__(self, A: Matrix) -> None:
        self.A = A

    @cached_property
    def blocks(self) -> Blocks:
        return Blocks(self.A)

    @cached_property
    def scale_factors(self) -> tuple[Vector, Vector]:
        """Of the rows, and of the columns."""
        return scale_factors(self.A)

    @cached_property
    def scales(self) -> tuple[Vector, Vector]:
        """What 1 in the scaled model is in the original: for the value, and for the multiplier,
        of each column and then each row.
        """
        rows, columns = self.scale_factors
        values = np.concatenate([columns, 1 / rows])
        return values, 1 / values
