"""Presolve: a smaller model with the same optimum, and the way back from it."""

from .folding import fold
from .presolved import Presolved, far_along, presolve
from .quadratic import Trimmed, trim

__all__ = ["Presolved", "Trimmed", "far_along", "fold", "presolve", "trim"]
