"""RINS (Danna, Rothberg and Le Pape, Math. Prog. 102, 2005) fixes the integer columns on which the
best solution and a relaxation's optimum agree, and searches over the rest.
"""

from __future__ import annotations

import numpy as np

from ...arrays import Mask, Vector


def agreement(
    integer: Mask, lower: Vector, upper: Vector, point: Vector, solution: Vector
) -> tuple[Vector, Vector]:
    value = np.clip(np.rint(solution), lower, upper)
    is_fixed = integer & (np.abs(point - value) < 1e-3)
    return np.where(is_fixed, value, lower), np.where(is_fixed, value, upper)
