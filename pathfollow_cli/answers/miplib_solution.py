""".sol files: a line `name value` for each column, under a heading that depends on the writer.

MIPLIB   =obj= 40                  zeros are left out; =infeas= stands for no solution
SCIP     objective value: 40       zeros are left out, and (obj:8) follows each value
Gurobi   # Objective value = 40    every column is listed
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator

from ..arrays import where
from ..errors import InputError
from ..formats.writing.texts import numeral
from ..model import Model
from ..solution import Solution, Status
from .stated_values import NUMBER, StatedValues, lines_of, shown

_VALUE = re.compile(rf"{NUMBER}|unknown", re.IGNORECASE)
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


def lines(model: Model, solution: Solution) -> Iterator[str]:
    """In MIPLIB's format."""
    assert solution.x is not None
    assert solution.objective is not None
    names, support = model.column_names, where(solution.x != 0)
    yield f"=obj= {numeral(solution.objective)}"
    for j, value in zip(support.tolist(), solution.x[support].tolist(), strict=True):
        yield f"{names[j]} {numeral(value)}"


def recognises(text: str) -> bool:
    """Whether it starts with a heading, or else with a name and a value and is no basis file."""
    for _, line in lines_of(text):
        if _HEADING.fullmatch(line):
            return True
        if not line.startswith("#"):
            return line[0] != "{" and _entry(line) is not None and not _END_OF_BASIS.search(text)
    return False


def parse(text: str, model: Model) -> StatedValues:
    found = StatedValues(model)
    for number, line in lines_of(text):
        entry = _entry(line)
        is_known = entry is not None and entry[0] in found.places
        if (not is_known or number == 1) and (heading := _HEADING.fullmatch(line)):
            _note_heading(found, heading, number)
        elif line.startswith(("#", _SCIP_SLACK)) and not is_known:
            continue
        elif entry:
            found.add(*entry, number)
        else:
            raise InputError("expected a column and its value", line=number, text=shown(line))
    if found.verdict and found.given:
        raise InputError("the file calls the model infeasible, yet gives values")
    if not (found.given or found.strangers or found.omits_zeros or found.verdict):
        raise InputError("the file holds no solution")
    return found


def _note_heading(found: StatedValues, heading: re.Match[str], line: int) -> None:
    if heading["infeasible"]:
        found.verdict = Status.INFEASIBLE
    stated = heading["objective"] if heading["sparse"] else heading["commented"]
    if stated is None:
        return
    if found.objective is not None:
        raise InputError("a second objective: the file must hold just one solution", line=line)
    if not re.fullmatch(NUMBER, stated):
        raise InputError("expected the objective's value", line=line, text=shown(heading[0]))
    found.objective, found.omits_zeros = float(stated), bool(heading["sparse"])


def _entry(line: str) -> tuple[str, float] | None:
    """The name may hold blanks."""
    words = line.rsplit(maxsplit=1)
    if len(words) == 2 and words[1].startswith("(obj:"):
        words = words[0].rsplit(maxsplit=1)
    if len(words) < 2 or not _VALUE.fullmatch(words[1]):
        return None
    return words[0], math.nan if words[1].lower() == "unknown" else float(words[1])
