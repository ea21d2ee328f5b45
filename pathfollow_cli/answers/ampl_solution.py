"""The .sol file with which a solver answers AMPL (Gay, "Hooking Your Solver to AMPL", 1997)."""

from __future__ import annotations

from ..formats.nl.header import Header
from ..formats.writing.texts import numeral
from ..solution import Solution, Status

# AMPL's `solve_result_num`. The hundreds give the class: 4 is a limit, and 5 a failure.
_RESULTS = {
    Status.OPTIMAL: 0,
    Status.INFEASIBLE: 200,
    Status.UNBOUNDED: 300,
    Status.ITERATION_LIMIT: 401,
    Status.TIME_LIMIT: 402,
    Status.NODE_LIMIT: 403,
    Status.MEMORY_LIMIT: 404,
    Status.INTERRUPTED: 405,
    Status.STALLED: 500,
    Status.DIVERGED: 501,
}


def encode_ampl_solution(header: Header, solution: Solution, message: str) -> bytes:
    has_point = solution.has_feasible_point
    duals = solution.duals.tolist() if has_point and solution.duals is not None else []
    x = solution.x.tolist() if has_point and solution.x is not None else []
    counts = header.rows, len(duals), header.columns, len(x)
    number, *options = header.options
    # If the second option is 3, a tolerance ends the options. It counts twice, and goes last.
    tolerance = [options.pop()] if options[1:2] == ["3"] and len(options) > int(number) else []
    lines = [
        message,
        "",
        "Options",
        int(number) + 2 * len(tolerance),
        *options,
        *counts,
        *tolerance,
    ]
    lines += [*map(numeral, duals + x), f"objno 0 {_RESULTS[solution.status]}", ""]
    return "\n".join(map(str, lines)).encode()
