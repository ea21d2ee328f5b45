"""The answer as CSV, with a line for each column and row; docs/sensitivity.md lists the fields."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction

import numpy as np

from ..arrays import Vector
from ..formats.writing.texts import numeral
from ..model import Model
from ..solution import Farkas, Ray, Solution
from .cells import as_text, encode_table

Cells = list[str] | None


def encode_sheet(model: Model, solution: Solution) -> bytes:
    """A part that is missing has no field."""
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
            fields[heading] = _ends(ranges.costs[:, end]), _ends(ranges.rows[:, end])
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
    return encode_table([table, *zip(*table.values(), strict=True)])


def _types(model: Model) -> list[str]:
    words = np.array(["continuous", "integer", "semi-continuous", "semi-integer"])
    codes = np.zeros(len(model.c), np.intp)
    for mask, code in ((model.integer, 1), (model.semicontinuous, 2)):
        if mask is not None:
            codes[mask] += code
    return list(words[codes].tolist())


def _texts(names: Iterable[str]) -> list[str]:
    return list(map(as_text, names))


def _numbers(values: Vector | None) -> Cells:
    """No limit is an empty cell."""
    if values is None:
        return None
    return [numeral(v) if math.isfinite(v) else "" for v in values.tolist()]


def _ends(values: Vector) -> Cells:
    cells = zip(_numbers(values) or (), np.isnan(values).tolist(), strict=True)
    return ["not ranged" if is_missing else cell for cell, is_missing in cells]


def _fractions(values: Sequence[Fraction] | None) -> Cells:
    from ..linalg.rational.numbers import spelled

    return None if values is None else _texts(map(spelled, values))
