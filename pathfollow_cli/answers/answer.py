"""Answers, traces and reports as JSON; docs/json.md lists the keys.

Every function returns one line of strict JSON in UTF-8. Numbers read back bit for bit, and one
that is not finite is written as null.
"""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import orjson

from ..errors import located
from ..solution import Certificate, CrossedBounds, Exact, Farkas, Ray, Solution, Status

if TYPE_CHECKING:
    from fractions import Fraction

    from ..analysis.statistics import Statistics
    from ..arrays import Vector, Words
    from ..events import Iteration, Progress
    from ..explanation.findings import Change, Explanation, Repair
    from ..model import Model
    from ..proof.checks import Report

SCHEMA = 1

# JSON lets these stand unescaped, but a terminal would obey them and some readers end a line at
# them: DEL, the C1 controls, the line and paragraph separators, and the direction overrides.
_CONTROLS = re.compile("[\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def encode(model: Model, solution: Solution, read_seconds: float) -> bytes:
    """The answer to a solve. A part that the solution lacks is left out."""
    rows, columns = _Keys(model.row_names), _Keys(model.column_names)
    vectors = (
        ("primal", columns, solution.x),
        ("reduced_costs", columns, solution.reduced_costs),
        ("activities", rows, solution.activities),
        ("duals", rows, solution.duals),
    )
    answer: dict[str, object] = {
        "schema": SCHEMA,
        "model": _text(model.name),
        "status": solution.status,
        "sense": "max" if model.maximize else "min",
        "objective": solution.objective,
        **({} if model.is_continuous else _search(solution)),
        "iterations": solution.iterations,
        "pivots": solution.pivots,
        "residuals": solution.residuals,
        "seconds": {"read": read_seconds, "solve": solution.seconds},
    }
    if solution.message:
        answer["message"] = _text(solution.message)
    answer |= {key: keys.paired(values) for key, keys, values in vectors if values is not None}
    if basis := solution.basis:
        answer["basis"] = {
            "columns": columns.worded(basis.columns),
            "rows": rows.worded(basis.rows),
        }
    if solution.certificate is not None:
        answer["certificate"] = _certificate(model, solution.certificate)
    if ranges := solution.ranges:
        answer["ranges"] = {
            "costs": _intervals(model.column_names, ranges.costs),
            "rows": _intervals(model.row_names, ranges.rows),
        }
    if solution.exact:
        answer["exact"] = _exact(model, solution, solution.exact)
    if solution.theory:
        passed = not any(check.failures for check in solution.theory)
        answer["theory"] = {"passed": passed, "checks": solution.theory}
    warnings = *model.warnings, *(located("warning", cause) for cause in solution.warnings)
    answer["warnings"] = [_text(warning) for warning in warnings]
    return _line(answer)


def encode_statistics(model: Model, statistics: Statistics) -> bytes:
    return _about(model, vars(statistics))


def encode_verification(model: Model, claim: str, report: Report, *, exact: bool) -> bytes:
    status = "passed" if report.passed else "rejected"
    outcome = {"status": status, "claim": claim, "message": report.fault, "exact": exact}
    return _about(model, outcome | {"caveat": report.caveat, "checks": report.checks})


def encode_explanation(model: Model, found: Explanation) -> bytes:
    members = [vars(member) | {"value": _spelled(member.value)} for member in found.members]
    ray = [
        {"name": name, "rate": rate, "missing": "upper" if rate > 0 else "lower"}
        for name, rate in (found.ray or {}).items()
    ]
    outcome = {"status": found.status, "irreducible": found.irreducible, "message": found.message}
    parts: dict[str, object] = {"members": members, "ray": ray, "seconds": found.seconds}
    parts["remedies"] = _changes(found.remedies)
    if found.system and found.is_discrete:
        parts["discrete"] = _discrete_parts(found.system)
    return _about(model, outcome | parts)


def encode_repair(model: Model, found: Repair) -> bytes:
    outcome = {"status": found.status, "total": found.total, "objective": found.objective}
    parts = {"changes": _changes(found.changes), "message": found.message, "seconds": found.seconds}
    return _about(model, outcome | parts)


def encode_report(findings: Mapping[str, object]) -> bytes:
    """Findings that are about no one model."""
    return _line({"schema": SCHEMA, **findings})


def encode_error(message: str, line: int | None = None) -> bytes:
    """The answer to a bad input."""
    return _line({"schema": SCHEMA, "status": "error", "message": _text(message), "line": line})


def encode_abandoned(status: Status, message: str) -> bytes:
    """The answer of a command that was cut off with no solution to show."""
    return _line({"schema": SCHEMA, "status": status, "objective": None, "message": message})


def extended(document: bytes, keys: Mapping[str, object]) -> bytes:
    """An encoded answer with more keys, which follow the schema."""
    return encode_report(keys).removesuffix(b"}\n") + document[document.index(b",") :]


def encode_iteration(row: Iteration, *, point: bool) -> bytes:
    """One row of a trace, with x, w, y and z if `point`."""
    keys = ("iteration", "rho", "sigma", "gamma", "mu", "theta")
    record = {key: getattr(row, key) for key in keys}
    if row.theta_dual is not None:
        record["theta_dual"] = row.theta_dual
    if point:
        record |= {key: orjson.Fragment(_array(part)) for key, part in vars(row.iterate()).items()}
    return _line(record)


def encode_progress(report: Progress, *, point: bool) -> bytes:
    """One row of a search's trace, with a new solution's x if `point`."""
    record = {key: value for key, value in vars(report).items() if key != "x"}
    if point and report.x is not None:
        record["x"] = orjson.Fragment(_array(report.x))
    return _line(record)


class _Keys:
    """Writes objects {name: value} over one list of names, which are encoded once."""

    def __init__(self, names: Sequence[str]) -> None:
        # Indenting puts one name on each line, and no JSON string holds a raw line break.
        lines = orjson.dumps(list(names), option=orjson.OPT_INDENT_2)
        keys = lines[len(b"[\n  ") : -len(b"\n]")].replace(b"%", b"%%")
        # Filling in {"name":%b,...} takes half as long as building and encoding a dict.
        self._template = b"{" + keys.replace(b",\n  ", b":%b,") + b":%b}"

    def paired(self, values: Vector) -> orjson.Fragment:
        return self._filled(_array(values))

    def worded(self, words: Words) -> orjson.Fragment:
        """The words have no commas."""
        return self._filled(orjson.dumps(words.tolist()))

    def _filled(self, array: bytes) -> orjson.Fragment:
        values = array[1:-1]
        return orjson.Fragment(self._template % tuple(values.split(b",")) if values else b"{}")


def _intervals(names: Sequence[str], ends: Vector) -> dict[str, list[float]]:
    pairs = zip(names, ends.tolist(), strict=True)
    return {name: pair for name, pair in pairs if not math.isnan(pair[0])}


def _changes(changes: Sequence[Change]) -> list[dict[str, object]]:
    return [{"from" if k == "value" else k: v for k, v in vars(each).items()} for each in changes]


def _search(solution: Solution) -> dict[str, object]:
    return {"bound": solution.bound, "gap": solution.gap, "nodes": solution.nodes or 0}


def _discrete_parts(model: Model) -> dict[str, object]:
    from ..explanation.findings import columns_by_kind

    rows, columns = model.row_names, model.column_names
    return {
        **columns_by_kind(model),
        "sos": [{"kind": s.kind, "columns": [columns[j] for j in s.columns]} for s in model.sos],
        "indicators": [
            {"row": rows[each.row], "column": columns[each.column], "value": each.value}
            for each in model.indicators
        ],
    }


def _certificate(model: Model, certificate: Certificate) -> dict[str, object]:
    match certificate:
        case Farkas(rows):
            return {"kind": "farkas", "rows": _nonzeros(model.row_names, rows)}
        case Ray(columns):
            return {"kind": "ray", "columns": _nonzeros(model.column_names, columns)}
        case CrossedBounds(rows, columns):
            return {
                "kind": "bounds",
                "rows": _bounds(model.row_names, model.row_lower, model.row_upper, rows),
                "columns": _bounds(model.column_names, model.lower, model.upper, columns),
            }


def _exact(model: Model, solution: Solution, exact: Exact) -> dict[str, object]:
    from ..linalg.rational.numbers import shortest, spelled

    def named(names: Sequence[str], values: Sequence[Fraction], zeros: bool) -> dict[str, str]:
        return {n: spelled(value) for n, value in zip(names, values, strict=True) if zeros or value}

    def bounds(names: Sequence[str], at: Sequence[int], *sides: Vector) -> dict[str, list[str]]:
        pairs = {names[k]: [float(side[k]) for side in sides] for k in at}
        return {
            name: [str(bound) if math.isinf(bound) else spelled(shortest(bound)) for bound in pair]
            for name, pair in pairs.items()
        }

    rows, columns, vector = model.row_names, model.column_names, exact.certificate or ()
    parts: dict[str, object] = {"objective": None}
    if exact.objective is not None:
        parts["objective"] = spelled(exact.objective)
    if exact.x is not None:
        parts["primal"] = named(columns, exact.x, True)
    if exact.duals is not None:
        parts["duals"] = named(rows, exact.duals, True)
    match solution.certificate:
        case Farkas():
            parts["certificate"] = {"kind": "farkas", "rows": named(rows, vector, False)}
        case Ray():
            parts["certificate"] = {"kind": "ray", "columns": named(columns, vector, False)}
        case CrossedBounds() as crossed:
            parts["certificate"] = {
                "kind": "bounds",
                "rows": bounds(rows, crossed.rows, model.row_lower, model.row_upper),
                "columns": bounds(columns, crossed.columns, model.lower, model.upper),
            }
    return parts


def _nonzeros(names: Sequence[str], values: Vector) -> orjson.Fragment:
    (support,) = values.nonzero()
    return _Keys([names[i] for i in support.tolist()]).paired(values[support])


def _bounds(
    names: Sequence[str], lower: Vector, upper: Vector, positions: Sequence[int]
) -> dict[str, list[float | str]]:
    return {names[i]: [_spelled(lower[i]), _spelled(upper[i])] for i in positions}


def _spelled(bound: float) -> float | str:
    """An infinity is "inf" or "-inf": its sign can be what makes two bounds cross."""
    return float(bound) if math.isfinite(bound) else str(bound)


def _about(model: Model, findings: Mapping[str, object]) -> bytes:
    sense = "max" if model.maximize else "min"
    heading = {"schema": SCHEMA, "model": _text(model.name), "sense": sense}
    return _line({**heading, **findings, "warnings": [_text(text) for text in model.warnings]})


def _array(values: Vector) -> bytes:
    return orjson.dumps(values.ravel(), option=orjson.OPT_SERIALIZE_NUMPY)  # ravel: contiguous


def _text(text: str) -> str:
    """Escapes the surrogates that stand for undecodable bytes in a path, which UTF-8 refuses."""
    return text.encode(errors="backslashreplace").decode()


def _line(document: object) -> bytes:
    line = orjson.dumps(document, option=orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_APPEND_NEWLINE)
    if line.isascii() and b"\x7f" not in line:
        return line
    return _CONTROLS.sub(lambda match: f"\\u{ord(match[0]):04x}", line.decode()).encode()
