"""Writes free MPS, which is fixed MPS too wherever names and numbers fit the fixed fields."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import scipy.sparse as sp

from ...arrays import Mask, Matrix, Vector, lengths_of, where
from ...model import INFINITE_BOUND, Model
from ..text.discrete import indicator_rows
from ..writing import restate
from ..writing.names import mps_name, with_mps_names
from ..writing.texts import Texts, joined, numeral, numerals, texts

# With its point, a number of this many digits fills a field of fixed MPS.
SHORT_DIGITS = 11
MARKER = "    MARKER    'MARKER'                 '{}'\n"
# An SC bound needs a value, and all readers take this one for infinity.
NO_BOUND = 1e30


def mps_text(model: Model, remarks: Sequence[str], warnings: list[str]) -> Iterator[str]:
    model = restate.portable(model, warnings)
    inexact = np.isnan(_ranges(model.row_lower, model.row_upper)[1])
    model = restate.with_rows_split(model, inexact, "no range gives both limits exactly", warnings)
    ranged = indicator_rows(model) & (_ranges(model.row_lower, model.row_upper)[1] != 0)
    model = restate.with_rows_split(model, ranged, "an indicator row has no range", warnings)
    model = with_mps_names(model, warnings)

    yield from (f"* {remark}\n" for remark in remarks)
    yield f"NAME          {mps_name(model.name or 'model')}\n"
    if model.maximize:
        # Without the section GLPK would minimise, and a refusal is better than that.
        warnings.append("maximising needs OBJSENSE, which GLPK refuses and Clp ignores; LP is safe")
        yield "OBJSENSE\n    MAX\n"

    lower, upper = model.row_lower, model.row_upper
    from_upper, R = _ranges(lower, upper)
    is_free = np.isinf(lower) & np.isinf(upper)
    types = np.select([is_free, lower == upper, from_upper], ["N", "E", "L"], "G")
    yield f"ROWS\n N  {model.objective_name}\n"
    yield "".join(map(" {}  {}\n".format, types.tolist(), model.row_names))
    row_names = (model.objective_name, *model.row_names)
    rows = texts(f"{name:8}  " for name in row_names)
    yield "COLUMNS\n"
    yield from _columns(model, rows)
    b = np.where(is_free, 0.0, np.where(from_upper, upper, lower))
    yield "RHS\n"
    yield from _row_values(_unused("RHS", row_names), rows[1:], b)
    if R.any():
        yield "RANGES\n"
        yield from _row_values(_unused("RNG", row_names), rows[1:], R)
    if bounds := "".join(_bounds(model)):
        yield "BOUNDS\n"
        yield bounds
    if model.sos:
        yield "SOS\n"
        yield from _sets(model)
    if model.Q is not None:
        yield "QUADOBJ\n"
        yield from _products(model.Q, model.column_names)
    if model.indicators:
        yield "INDICATORS\n"
        yield "".join(_indicators(model))
    yield "ENDATA\n"


def _ranges(lower: Vector, upper: Vector) -> tuple[Mask, Vector]:
    """Which rows are stated by their upper limit, and each range R: 0 for none, NaN if none fits.

    A reader rounds  lower + R  or  upper - R, and that must give the other limit to the last bit.
    If any R does, then the rounded difference of the limits does, or one of its neighbours.
    """
    from_upper, R = lower == -np.inf, np.zeros(len(lower))
    rows = where(np.isfinite(lower) & np.isfinite(upper) & (lower != upper))
    low, high = lower[rows], upper[rows]
    R[rows] = np.nan
    gap = high - low
    # The last that fits is kept: where it can be, the short decimal that a person would write.
    short = np.array([float(f"{width:.{SHORT_DIGITS}g}") for width in gap.tolist()])
    for width in (np.nextafter(gap, 0), np.nextafter(gap, np.inf), gap, short):
        for downward, fits in ((True, high - width == low), (False, low + width == high)):
            fits &= (width > 0) & (width < INFINITE_BOUND)
            from_upper[rows[fits]], R[rows[fits]] = downward, width[fits]
    return from_upper, R


def _columns(model: Model, rows: Texts) -> Iterator[str]:
    """`rows` starts with the objective. An empty column is declared by a cost of 0."""
    priced = where((model.c != 0) | (lengths_of(model.A) == 0))
    costs = sp.csc_array(
        (model.c[priced], (np.zeros_like(priced), priced)), shape=(1, len(model.c))
    )
    entries = sp.vstack([costs, model.A], format="csc")
    columns = texts(f"    {name:8}  " for name in model.column_names)
    owners = np.repeat(columns, np.diff(entries.indptr))
    values = numerals(entries.data, "\n")
    if model.integer is not None:
        steps = np.diff(model.integer.astype(np.int8), prepend=0, append=0)
        firsts, lasts = entries.indptr[steps > 0], entries.indptr[steps < 0] - 1
        owners[firsts] = MARKER.format("INTORG") + owners[firsts]
        values[lasts] += MARKER.format("INTEND")
    return joined(owners, rows[entries.indices], values)


def _sets(model: Model) -> Iterator[str]:
    names = model.column_names
    for each in model.sos:
        members = zip(each.columns, each.weights, strict=True)
        yield f" S{each.kind} {each.name}\n"
        yield "".join(f"    {names[j]:8}  {numeral(weight)}\n" for j, weight in members)


def _indicators(model: Model) -> Iterator[str]:
    for each in model.indicators:
        row, column = model.row_names[each.row], model.column_names[each.column]
        yield f" IF {row:8}  {column:8}  {each.value}\n"


def _products(Q: Matrix, names: Sequence[str]) -> Iterator[str]:
    lower, fields = sp.tril(Q, format="csc"), texts(f"{name:8}  " for name in names)
    owners = np.repeat("    " + fields, np.diff(lower.indptr))
    return joined(owners, fields[lower.indices], numerals(lower.data, "\n"))


def _row_values(set_name: str, rows: Texts, values: Vector) -> Iterator[str]:
    stated = where(values != 0)
    return joined(f"    {set_name:8}  " + rows[stated], numerals(values[stated], "\n"))


def _bounds(model: Model) -> Iterator[str]:
    """Bounds do not cross, so a negative UP always follows a stated lower bound.

    An integer column always states its upper bound, which would otherwise be 1.
    """
    set_name = _unused("BND", model.column_names)
    integer, semi = (
        [False] * len(model.c) if mask is None else mask.tolist()
        for mask in (model.integer, model.semicontinuous)
    )
    sides = model.lower.tolist(), model.upper.tolist()
    for name, lower, upper, is_integer, is_semi in zip(
        model.column_names, *sides, integer, semi, strict=True
    ):
        if lower == upper and not is_semi:
            yield f" FX {set_name:8}  {name:8}  {numeral(lower)}\n"
            continue
        if lower == -np.inf:
            yield f" {'FR' if upper == np.inf else 'MI'} {set_name:8}  {name}\n"
        elif lower != 0:
            yield f" LO {set_name:8}  {name:8}  {numeral(lower)}\n"
        if is_semi:
            kind = "SI" if is_integer else "SC"
            yield f" {kind} {set_name:8}  {name:8}  {numeral(min(upper, NO_BOUND))}\n"
        elif upper != np.inf:
            yield f" UP {set_name:8}  {name:8}  {numeral(upper)}\n"
        elif is_integer and lower != -np.inf:
            yield f" PL {set_name:8}  {name}\n"


def _unused(set_name: str, names: Sequence[str]) -> str:
    """HiGHS takes a set that is named like a row or column for that row or column."""
    while set_name in names:
        set_name += "_"
    return set_name
