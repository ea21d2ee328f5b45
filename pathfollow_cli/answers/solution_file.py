"""Solution files, in the formats of other solvers. A file's format is told by its content."""

from __future__ import annotations

from ..errors import OptionError
from ..linalg.sparse._products import product
from ..model import Model
from ..solution import Solution, amended
from . import cbc_solution, highs_solution, miplib_solution
from .stated_values import StatedValues, written

# MIPLIB's needs no heading, so it is tried last.
_FORMATS = {"highs": highs_solution, "cbc": cbc_solution, "sol": miplib_solution}


def encode_solution(model: Model, solution: Solution, format: str = "sol") -> bytes:
    """The solution must have values."""
    if format not in _FORMATS:
        raise OptionError("format", f"must be one of {', '.join(_FORMATS)}")
    x, objective = solution.x, solution.objective
    assert x is not None
    objective = model.objective_at(x) if objective is None else float(objective)
    solution = amended(solution, objective=objective, activities=product(model.A, x) + 0.0)
    return "\n".join([*_FORMATS[format].lines(written(model), solution), ""]).encode()


def parse_solution(text: str, model: Model) -> StatedValues | None:
    """None if the text is in none of the formats."""
    found = (each.parse(text, model) for each in _FORMATS.values() if each.recognises(text))
    return next(found, None)
