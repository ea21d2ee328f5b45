"""Independent blocks of a model have nothing in common, not even their units."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..arrays import Indices, Matrix, Vector, where
from ._blocks import label_blocks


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

    def typical(self, *vectors: Vector, deviations: float = 0) -> Vector:
        """For each block, the geometric mean of the sizes that are finite and not 0, less some
        standard deviations; NaN if it has none.
        """
        sizes = np.abs(np.concatenate(vectors))
        (at,) = ((sizes > 0) & (sizes < np.inf)).nonzero()
        labels, logs = self.labels.take(at, mode="wrap"), np.log2(sizes[at])
        counts = np.bincount(labels, minlength=self.count)
        shares = 1 / np.where(counts, counts, np.nan)
        means = np.bincount(labels, logs, self.count) * shares
        if deviations:
            squares = np.bincount(labels, (logs - means[labels]) ** 2, self.count)
            means -= deviations * np.sqrt(squares * shares)
        return np.exp2(means)
