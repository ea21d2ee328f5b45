"""Independent blocks of a model have nothing in common, not even their units."""

from __future__ import annotations

import numpy as np

from ..arrays import Matrix, Vector
from ._blocks import label_blocks


class Blocks:
    def __init__(self, A: Matrix) -> None:
        self.count, self.labels = label_blocks(A)
        """The labels are for each column and then each row."""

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
