"""What the solution files of all solvers come to: values of columns, by name."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from ..arrays import Vector
from ..errors import InputError
from ..formats.text.messages import LINE_WIDTH, excerpt
from ..formats.writing.names import renamed
from ..model import Model
from ..solution import Status
from .basis_file import places_of

NUMBER = r"(?i:[-+]?(?:(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?|inf(?:inity)?))"


class StatedValues:
    def __init__(self, model: Model) -> None:
        self.x = np.full(len(model.c), np.nan)
        """In the model's order, with NaN where the file gives no value."""
        self.objective: float | None = None
        self.omits_zeros = False
        """Whether its heading is that of a format which leaves them out."""
        self.verdict: Status | None = None
        """If the file says that there is no optimum, in place of a solution."""
        self.strangers: list[tuple[str, int]] = []
        """A remark and a line for each name that the model does not have."""
        own = {name: j for j, name in enumerate(written(model).column_names)}
        self.places, self.given = places_of(model)[0] | own, set[int]()

    def add(self, name: str, value: float, line: int) -> None:
        if (place := self.places.get(name)) is None:
            self.strangers.append((f"the model has no column '{shown(name)}'", line))
        elif place in self.given:
            raise InputError(f"column '{shown(name)}' is given twice", line=line)
        else:
            self.given.add(place)
            self.x[place] = value

    def completed(self) -> Vector:
        return np.where(np.isnan(self.x), 0.0, self.x)


def written(model: Model) -> Model:
    """With each name as one word: a blank or a control character becomes _."""
    return renamed(model, _one_word, [])


def _one_word(name: str) -> str:
    if name.isprintable():
        return name.replace(" ", "_") or "_"
    return "".join(c if c.isprintable() and c != " " else "_" for c in name)


def lines_of(text: str) -> Iterator[tuple[int, str]]:
    """Those that are not blank, each with its number."""
    for number, line in enumerate(text.split("\n"), 1):
        if line := line.strip():
            yield number, line


def matched(pattern: str, wanted: str, found: tuple[int, str] | None) -> re.Match[str]:
    """Of a line with its number. None stands for the end of the file."""
    if found is None:
        raise InputError(f"the file ends before {wanted}", remedy="check if it was cut short")
    if not (match := re.fullmatch(pattern, found[1])):
        raise InputError(f"expected {wanted}", line=found[0], text=shown(found[1]))
    return match


def shown(text: str) -> str:
    return excerpt(text, LINE_WIDTH)
