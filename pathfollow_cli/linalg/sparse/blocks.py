"""Independent blocks of a model have nothing in common, not even their units."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...arrays import Indices, Matrix, Vector, where
from ._blocks import label_blocks, spread, typical_sizes


class Blocks:
    def __init__(self, A: Matrix) -> None:
        self._columns = A.shape[1]
        self.count, self.labels = label_blocks(A)
        """The labels are for each column and then each row."""

    def members(self, chosen: Indices) -> Iterator[tuple[Indices, Indices]]:
        """The columns and the rows of each of some blocks, in rising order."""
        at = where(np.isin(self.labels, chosen))
        at = at[np.argsort(self.labels[at], kind="stable")]
        for block in np.split(at, where(np.diff(self.labels[at]) != 0) + 1) if len(at) else ():
            yield block[block < self._columns], block[block >= self._columns] - self._columns

    def typical(self, values: Vector, deviations: float = 0) -> Vector:
        """For each block, the geometric mean of the sizes that are finite and not 0, less some
        standard deviations; NaN if it has none. After the last row, the values may begin again.
        """
        return typical_sizes(self.labels, self.count, values, deviations)

    def times(self, factors: Vector, values: Vector) -> Vector:
        """Each value times the factor of its block, unless that is NaN or 0."""
        return spread(self.labels, factors, values)
