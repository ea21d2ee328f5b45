"""RENS (Berthold, Math. Prog. Comp. 6, 2014) searches among the roundings of a point."""

from __future__ import annotations

import numpy as np

from ...arrays import Mask, Vector


def roundings(integer: Mask, lower: Vector, upper: Vector, point: Vector) -> tuple[Vector, Vector]:
    below, above = np.floor(point + 1e-6), np.ceil(point - 1e-6)
    return (
        np.where(integer, np.clip(below, lower, upper), lower),
        np.where(integer, np.clip(above, lower, upper), upper),
    )
