"""Presolve: a smaller model with the same optimum, and the way back from it."""

from .folding import fold
from .presolved import Presolved, presolve

__all__ = ["Presolved", "fold", "presolve"]
