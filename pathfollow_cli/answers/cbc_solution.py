"""The solution files of CBC: a status, and then a position, name, value and multiplier to a line.

    Optimal - objective value 36.00000000
          0 x                      2                       0
          1 y                      6                       0

Zeros may be left out. If the rows are listed too, they come first. ** marks a value out of bounds.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from ..errors import InputError
from ..formats.writing.texts import numeral
from ..model import Model
from ..solution import Solution, Status
from .basis_file import places_of
from .stated_values import NUMBER, StatedValues, lines_of, matched

_HEADING = re.compile(rf"\s*([A-Z][^\n]*) - objective value\s+({NUMBER})[ \t]*\n")
_ENTRY = rf"(?:\*\*)?\s*([0-9]{{1,10}})\s+(.*\S)\s+({NUMBER})\s+{NUMBER}"
_VERDICTS = {
    "Infeasible": Status.INFEASIBLE,
    "Integer infeasible": Status.INFEASIBLE,
    "Unbounded": Status.UNBOUNDED,
}
_STATUSES = {
    Status.OPTIMAL: "Optimal",
    Status.UNBOUNDED: "Unbounded",
    Status.TIME_LIMIT: "Stopped on time",
    Status.ITERATION_LIMIT: "Stopped on iterations",
    Status.NODE_LIMIT: "Stopped on iterations",
    Status.INTERRUPTED: "Stopped on ctrl-c",
}


def lines(model: Model, solution: Solution) -> Iterator[str]:
    """Every column, with all its digits."""
    assert solution.x is not None
    assert solution.objective is not None
    status = _STATUSES.get(solution.status, "Stopped on difficulties")
    yield f"{status} - objective value {numeral(solution.objective)}"
    prices = np.zeros(len(model.c)) if solution.reduced_costs is None else solution.reduced_costs
    entries = zip(model.column_names, solution.x.tolist(), prices.tolist(), strict=True)
    for j, (name, value, price) in enumerate(entries):
        yield f"{j:7} {name:<15} {numeral(value):>23} {numeral(price):>23}"


def recognises(text: str) -> bool:
    return bool(_HEADING.match(text))


def parse(text: str, model: Model) -> StatedValues:
    heading, found = _HEADING.match(text), StatedValues(model)
    assert heading is not None
    found.verdict, found.omits_zeros = _VERDICTS.get(heading[1]), True
    if found.verdict:
        return found
    if "no integer solution" in heading[1]:
        raise InputError("the file holds no solution, as CBC found none")
    found.objective = float(heading[2])
    wanted, (_, *rest) = "a position, a name and two numbers", lines_of(text)
    entries = [(matched(_ENTRY, wanted, line), line[0]) for line in rest]
    # The positions start again at the first column. If they do not, the names must tell.
    places = [int(entry[1]) for entry, _ in entries]
    first = next((k for k in range(1, len(places)) if places[k] <= places[k - 1]), 0)
    rows = places_of(model)[1]
    for entry, line in entries[first:]:
        if entry[2] in found.places or entry[2] not in rows:
            found.add(entry[2], float(entry[3]), line)
    return found
