"""Rows and columns by the form of their names, as shell patterns such as `demand_*`."""

from __future__ import annotations

import fnmatch
import re
from collections.abc import Sequence

import numpy as np

from ..arrays import Mask
from ..errors import OptionError
from ..model import Model

_INDICES = re.compile(r"[(\[{#].*|[0-9]+(?:[-_.,:][0-9]+)*", re.DOTALL)


def family(name: str) -> str:
    """A pattern for the names that differ only in their numbers, or after a bracket."""
    return re.sub(r"\*+", "*", _INDICES.sub("*", name))


def matching(model: Model, patterns: Sequence[str], option: str) -> Mask:
    """Over the columns and then the rows. A pattern that matches nothing is a fault of the option.

    Names often hold brackets, as in `flow[3,4]`, so those also match themselves.
    """
    names = [*model.column_names, *model.row_names]
    is_chosen = np.zeros(len(names), np.bool_)
    for pattern in patterns:
        readings = pattern, pattern.replace("[", "[[]")
        expression = re.compile("|".join(map(fnmatch.translate, readings)))
        matches = np.array([bool(expression.match(name)) for name in names], np.bool_)
        if not matches.any():
            raise OptionError(option, f"{pattern!r} matches no row or column")
        is_chosen |= matches
    return is_chosen
