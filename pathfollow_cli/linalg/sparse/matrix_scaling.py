"""What is worked out from a matrix alone, once for all the models that have it."""

from __future__ import annotations

import numpy as np

from ...arrays import Matrix, Vector
from ...runtime.forks import cached_property
from ._scaling import round_and_apply
from .blocks import Blocks
from .scaling import scale_factors, with_unit_columns


class MatrixScaling:
    """Nothing that it returns may be written to."""

    def __init__(self, A: Matrix) -> None:
        self._A = A

    @cached_property
    def blocks(self) -> Blocks:
        return Blocks(self._A)

    @cached_property
    def scale_factors(self) -> tuple[Vector, Vector]:
        """Of the rows, and of the columns."""
        return scale_factors(self._A)

    @cached_property
    def scales(self) -> tuple[Vector, Vector]:
        """What 1 in the scaled model is in the original: for the value, and for the multiplier,
        of each column and then each row.
        """
        rows, columns = self.scale_factors
        values = np.concatenate([columns, 1 / rows])
        return values, 1 / values

    @cached_property
    def probe(self) -> Vector:
        """A right-hand side with no pattern."""
        return np.cos(np.arange(self._A.shape[0]))

    @cached_property
    def with_logicals(self) -> tuple[Matrix, Vector]:
        """[A  -I], scaled by powers of 2, and what 1 in each of its columns stands for."""
        rows, columns = (factors.copy() for factors in self.scale_factors)
        values = round_and_apply(self._A, rows, columns)
        A = with_unit_columns(self._A, values, np.arange(len(rows), dtype=np.int32), -1.0)
        return A, np.append(columns, 1 / rows)
