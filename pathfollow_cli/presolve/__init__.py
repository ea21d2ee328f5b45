"""Presolve: a smaller model with the same optimum, and the way back from it."""

from .folding import Folded, fold
from .presolved import Presolved, presolve

__all__ = ["Folded", "Presolved", "fold", "presolve"]
