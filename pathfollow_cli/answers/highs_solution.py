"""The solution files of HiGHS, in its default style and its sparse one.

    Model status
    Optimal

    # Primal solution values
    Feasible
    Objective 36
    # Columns 2                 # Columns -1 sparse
    x 0                         y 6 1
    y 6
    # Rows 1
    limit 18

The duals and then the basis may follow. A part that is missing is the word None.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from ..arrays import Vector
from ..errors import InputError
from ..formats.writing.texts import numeral
from ..model import Model
from ..solution import Solution, Status
from .highs_basis import highs_basis_lines
from .stated_values import NUMBER, StatedValues, lines_of, matched

_HEADING = re.compile(r"\s*(?:Model status|(Columns))[ \t]*\n(?(1)\s*Index\s)")
_BASIS = re.compile(r"^# Basis[ \t]*$", re.MULTILINE)
# These lines may follow the objective.
_OF_A_SEARCH = "Objective_bound", "MIP_"
_STATUSES = {
    Status.OPTIMAL: "Optimal",
    Status.INFEASIBLE: "Infeasible",
    Status.UNBOUNDED: "Unbounded",
    Status.TIME_LIMIT: "Time limit reached",
    Status.ITERATION_LIMIT: "Iteration limit reached",
    Status.NODE_LIMIT: "Solution limit reached",
    Status.MEMORY_LIMIT: "Memory limit reached",
    Status.INTERRUPTED: "Interrupted by user",
}


def lines(model: Model, solution: Solution) -> Iterator[str]:
    """HiGHS has duals and a basis only for a continuous model."""
    assert solution.objective is not None

    def sections(*parts: Vector | None) -> Iterator[str]:
        names: tuple[Sequence[str], ...] = model.column_names, model.row_names
        for kind, labels, values in zip(("Columns", "Rows"), names, parts, strict=True):
            assert values is not None
            yield f"# {kind} {len(labels)}"
            yield from (f"{n} {numeral(v)}" for n, v in zip(labels, values.tolist(), strict=True))

    feasibility = "Feasible" if solution.has_feasible_point else "Infeasible"
    yield from ("Model status", _STATUSES.get(solution.status, "Unknown"), "")
    yield from ("# Primal solution values", feasibility, f"Objective {numeral(solution.objective)}")
    yield from sections(solution.x, solution.activities)
    yield from ("", "# Dual solution values")
    if model.is_continuous and solution.duals is not None and solution.reduced_costs is not None:
        yield from (feasibility, *sections(solution.reduced_costs, solution.duals))
    else:
        yield "None"
    yield from ("", "# Basis")
    yield from highs_basis_lines(model, solution.basis if model.is_continuous else None)


def recognises(text: str) -> bool:
    return bool(_HEADING.match(text))


def parse(text: str, model: Model) -> StatedValues:
    found, rest = StatedValues(model), lines_of(text)

    def take(pattern: str, wanted: str) -> re.Match[str]:
        return matched(pattern, wanted, next(rest, None))

    if take(".*", "a heading")[0] == "Columns":
        remedy = "have HiGHS write it again with write_solution_style = 0"
        raise InputError("HiGHS's pretty style rounds the values to 6 digits", remedy=remedy)
    status = take(".*", "the status")[0]
    if verdicts := [s for s in (Status.INFEASIBLE, Status.UNBOUNDED) if _STATUSES[s] == status]:
        found.verdict = verdicts[0]
        return found
    take("# Primal solution values", "'# Primal solution values'")
    if take("Feasible|Infeasible|None", "Feasible, Infeasible or None")[0] == "None":
        raise InputError(f"the file holds no solution, and its status is '{status}'")
    found.objective = float(take(rf"Objective\s+({NUMBER})", "the objective")[1])
    heading = next((line for line in rest if not line[1].startswith(_OF_A_SEARCH)), None)
    count = int(matched(r"# Columns\s+(-?[0-9]{1,10})(?: sparse)?", "'# Columns'", heading)[1])
    found.omits_zeros = count <= 0
    entry = rf"(.*\S)\s+({NUMBER})" + r"\s+[0-9]+" * found.omits_zeros
    for _ in range(abs(count)):
        name, value = matched(entry, "a column and its value", line := next(rest, None)).groups()
        assert line is not None
        found.add(name, float(value), line[0])
    return found


def basis_part(text: str) -> str | None:
    """With the earlier lines left blank, so that each line keeps its number."""
    if not (recognises(text) and (mark := _BASIS.search(text))):
        return None
    return "\n" * text.count("\n", 0, mark.end()) + text[mark.end() :]
