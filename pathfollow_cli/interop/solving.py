"""The solve that every adapter makes."""

from __future__ import annotations

import warnings

from .. import api
from ..model import Model
from ..options import Options
from ..solution import Solution


def solve(model: Model, options: Options, category: type[Warning] = UserWarning) -> Solution:
    """A host's result has no place for the solver's warnings, so they become Python's."""
    solution = api.solve(model, options)
    for text in solution.warnings:
        warnings.warn(text, category, stacklevel=3)
    return solution
