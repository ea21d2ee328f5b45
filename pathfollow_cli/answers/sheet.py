"""The answer as CSV, with a line for each column and row; docs/sensitivity.md lists the fields."""

from __future__ import annotations

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from fractions import Fraction

import numpy as np

from ..arrays import Vector
from ..formats.writing.texts import numeral
from ..model import Model
from ..solution import Farkas, Ray, Solution

# What a spreadsheet would take for a formula, or turn into a number, a date or a truth value. A
# name that starts with the mark itself gets another, so that one can always be taken off.
_MISREAD = re.compile(
    r"\s*[-=+@'#].*|[\t\r\n].*|\s*[$(]?[\d.][-+\d.,/:e% )]*|true|false"
    r"|(\d+[-/ ]?)?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[-/ ]?\d+",
    re.IGNORECASE | re.DOTALL,
)
# A whole number of this many digits comes through as it is.
_WHOLE = re.compile(r"0|[1-9][0-9]{0,10}")

Cells = list[str] | None


def encode_sheet(model: Model, solution: Solution) -> bytes:
    """In UTF-8, which is marked as such if it matters. A part that is missing has no field."""
    (m, n), certificate = model.A.shape, solution.certificate
    basis, ranges, exact = solution.basis, solution.ranges, solution.exact
    farkas = certificate.rows if isinstance(certificate, Farkas) else None
    ray = certificate.columns if isinstance(certificate, Ray) else None
    fields: dict[str, tuple[Cells, Cells]] = {
        "kind": (["column"] * n, ["row"] * m),
        "name": (_texts(model.column_names), _texts(model.row_names)),
        "type": (None if model.is_continuous else _types(model), None),
        "status": (basis.columns.tolist(), basis.rows.tolist()) if basis else (None, None),
        "value": (_numbers(solution.x), _numbers(solution.activities)),
        "dual": (_numbers(solution.reduced_costs), _numbers(solution.duals)),
        "cost": (_numbers(model.c), None),
        "lower": (_numbers(model.lower), _numbers(model.row_lower)),
        "upper": (_numbers(model.upper), _numbers(model.row_upper)),
        "certificate": (_numbers(ray), _numbers(farkas)),
    }
    if ranges:
        for end, heading in enumerate(("range_from", "range_to")):
            fields[heading] = _numbers(ranges.costs[:, end]), _numbers(ranges.rows[:, end])
    if exact:
        vector = _fractions(exact.certificate)
        fields["exact_value"] = _fractions(exact.x), None
        fields["exact_dual"] = None, _fractions(exact.duals)
        fields["exact_certificate"] = (None, vector) if ray is None else (vector, None)
    table = {
        heading: (columns or [""] * n) + (rows or [""] * m)
        for heading, (columns, rows) in fields.items()
        if (columns, rows) != (None, None)
    }
    text = io.StringIO()
    csv.writer(text).writerows([table, *zip(*table.values(), strict=True)])
    content = text.getvalue()
    return content.encode("utf-8" if content.isascii() else "utf-8-sig", "backslashreplace")


def _types(model: Model) -> list[str]:
    words = np.array(["continuous", "integer", "semi-continuous", "semi-integer"])
    codes = np.zeros(len(model.c), np.intp)
    for mask, code in ((model.integer, 1), (model.semicontinuous, 2)):
        if mask is not None:
            codes[mask] += code
    return list(words[codes].tolist())


def _texts(names: Iterable[str]) -> list[str]:
    return [f"'{n}" if _MISREAD.fullmatch(n) and not _WHOLE.fullmatch(n) else n for n in names]


def _numbers(values: Vector | None) -> Cells:
    """No limit is an empty cell."""
    if values is None:
        return None
    return [numeral(v) if math.isfinite(v) else "" for v in values.tolist()]


def _fractions(values: Sequence[Fraction] | None) -> Cells:
    from ..linalg.rational.numbers import spelled

    return None if values is None else _texts(map(spelled, values))
