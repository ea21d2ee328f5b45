"""How small and how large the numbers of a model are."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Vector
from ..model import Model


@dataclass(frozen=True)
class Magnitudes:
    """The extremes of the absolute values that are neither 0 nor infinite."""

    smallest: float
    largest: float


def magnitudes_of(model: Model) -> dict[str, Magnitudes | None]:
    magnitudes = {
        "matrix": _magnitudes(model.A.data),
        "objective": _magnitudes(model.c),
        "rhs": _magnitudes(np.append(model.row_lower, model.row_upper)),
        "bounds": _magnitudes(np.append(model.lower, model.upper)),
    }
    if model.Q is not None:
        magnitudes["quadratic"] = _magnitudes(model.Q.data)
    return magnitudes


def _magnitudes(values: Vector) -> Magnitudes | None:
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    return Magnitudes(float(sizes.min()), float(sizes.max())) if len(sizes) else None
