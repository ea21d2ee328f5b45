""".sol files: a line `name value` for each column, under a heading that depends on the writer.

MIPLIB   =obj= 40                  zeros are left out; =infeas= stands for no solution
SCIP     objective value: 40       zeros are left out, and (obj:8) follows each value
Gurobi   # Objective value = 40    every column is listed
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Vector, where
from ..errors import InputError
from ..formats.text.messages import LINE_WIDTH, excerpt
from ..formats.writing.names import renamed
from ..formats.writing.texts import numeral
from ..model import Model
from .basis_file import places_of

_NUMBER = r"[-+]?(?:(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?|inf(?:inity)?)"
_VALUE = re.compile(rf"{_NUMBER}|unknown", re.IGNORECASE)
_HEADING = re.compile(
    r"(?P<sparse>=obj=|objective value:)\s*(?P<objective>\S*)"
    r"|#\s*objective value\s*=\s*(?P<commented>\S*)"
    r"|(?P<infeasible>=infeas=|solution status:\s*infeasible)"
    r"|solution status:.*|no solution available",
    re.IGNORECASE,
)
_END_OF_BASIS = re.compile(r"^[ \t]*ENDATA\s*$", re.IGNORECASE | re.MULTILINE)
# SCIP lists the column that it adds to each indicator row.
_SCIP_SLACK = "indslack_"


@dataclass(eq=False)
class SolutionFile:
    x: Vector
    """In the model's order, with NaN where the file gives no value."""
    objective: float | None = None
    omits_zeros: bool = False
    """Whether its heading is that of a format which leaves them out."""
    is_infeasible: bool = False
    strangers: list[tuple[str, int]] = field(default_factory=list)
    """A remark and a line for each name that the model does not have."""

    def completed(self) -> Vector:
        return np.where(np.isnan(self.x), 0.0, self.x)


def encode_solution(model: Model, x: Vector, objective: float | None) -> bytes:
    """In MIPLIB's format. A blank or a control character in a name becomes _."""
    if objective is None:
        slopes = model.c if model.Q is None else model.c + np.asarray(model.Q @ x) / 2
        objective = float(slopes @ x) + model.constant
    names, support = _written_names(model), where(x != 0)
    values = zip(support.tolist(), x[support].tolist(), strict=True)
    lines = [f"=obj= {numeral(float(objective))}", *(f"{names[j]} {numeral(v)}" for j, v in values)]
    return "\n".join([*lines, ""]).encode()


def is_solution_file(text: str) -> bool:
    """Whether it starts with a heading, or else with a name and a value and is no basis file."""
    for _, line in _lines(text):
        if _HEADING.fullmatch(line):
            return True
        if not line.startswith("#"):
            return line[0] != "{" and _entry(line) is not None and not _END_OF_BASIS.search(text)
    return False


def parse_solution(text: str, model: Model) -> SolutionFile:
    found, places = SolutionFile(np.full(len(model.c), np.nan)), _places(model)
    seen = set[int]()
    for number, line in _lines(text):
        entry = _entry(line)
        place = places.get(entry[0]) if entry else None
        if (place is None or number == 1) and (heading := _HEADING.fullmatch(line)):
            _note_heading(found, heading, number)
        elif entry and place is not None:
            if place in seen:
                raise InputError(f"column '{_shown(entry[0])}' is given twice", line=number)
            seen.add(place)
            found.x[place] = entry[1]
        elif line.startswith(("#", _SCIP_SLACK)):
            continue
        elif entry:
            found.strangers.append((f"the model has no column '{_shown(entry[0])}'", number))
        else:
            raise InputError("expected a column and its value", line=number, text=_shown(line))
    if found.is_infeasible and seen:
        raise InputError("the file calls the model infeasible, yet gives values")
    if not (seen or found.strangers or found.omits_zeros or found.is_infeasible):
        raise InputError("the file holds no solution")
    return found


def _note_heading(found: SolutionFile, heading: re.Match[str], line: int) -> None:
    found.is_infeasible |= bool(heading["infeasible"])
    stated = heading["objective"] if heading["sparse"] else heading["commented"]
    if stated is None:
        return
    if found.objective is not None:
        raise InputError("a second objective: the file must hold just one solution", line=line)
    if not re.fullmatch(_NUMBER, stated, re.IGNORECASE):
        raise InputError("expected the objective's value", line=line, text=_shown(heading[0]))
    found.objective, found.omits_zeros = float(stated), bool(heading["sparse"])


def _lines(text: str) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(text.split("\n"), 1):
        if line := line.strip():
            yield number, line


def _entry(line: str) -> tuple[str, float] | None:
    """The name may hold blanks."""
    words = line.rsplit(maxsplit=1)
    if len(words) == 2 and words[1].startswith("(obj:"):
        words = words[0].rsplit(maxsplit=1)
    if len(words) < 2 or not _VALUE.fullmatch(words[1]):
        return None
    return words[0], math.nan if words[1].lower() == "unknown" else float(words[1])


def _places(model: Model) -> dict[str, int]:
    return places_of(model)[0] | {name: j for j, name in enumerate(_written_names(model))}


def _written_names(model: Model) -> Sequence[str]:
    return renamed(model, _one_word, []).column_names


def _one_word(name: str) -> str:
    if name.isprintable():
        return name.replace(" ", "_") or "_"
    return "".join(c if c.isprintable() and c != " " else "_" for c in name)


def _shown(text: str) -> str:
    return excerpt(text, LINE_WIDTH)
