"""What the problems share: checking their data, and noticing that a run has stalled."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from ..model import reals
from ..path.progress import Progress

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from ..arrays import Vector

# The error of a computed sum, as a fraction of its terms' sizes: a few units in the last place.
ROUNDING = 1e-15
# A run has stalled after this many iterations in which no measure fell to this share of its least.
PATIENCE, PROGRESS = 12, 0.95


def finite_array(label: str, values: ArrayLike, dimensions: int) -> Vector:
    """The values as floats, or ValueError. A single column may stand for a vector."""
    array = reals(label, values)
    if dimensions == 1 and array.shape[1:] == (1,):
        array = array[:, 0]
    if array.ndim != dimensions:
        kind = "vector" if dimensions == 1 else "matrix"
        raise ValueError(f"{label} must be a {kind}, but has shape {array.shape}")
    if not np.isfinite(array).all():
        raise ValueError(f"{label} holds NaN or infinity")
    return array


class FiniteProgress(Progress):
    """A measure that is not finite ends the run at once."""

    def __init__(self, count: int) -> None:
        super().__init__(count, PATIENCE, PROGRESS)

    def has_stalled(self, *measures: float) -> bool:
        return super().has_stalled(*measures) or not math.isfinite(sum(measures))
