import numpy as np

from ..arrays import Offsets, Vector
from .optimality import Assessment, Evaluator

def restated(
    evaluator: Evaluator,
    assessment: Assessment,
    basic: np.ndarray[tuple[int, ...], np.dtype[np.uint8]],
    rounding: float,
    most: float,
) -> tuple[Offsets, Vector, Vector, Vector] | None: ...
