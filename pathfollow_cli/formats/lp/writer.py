"""Writes CPLEX LP, in the part of the format that HiGHS and GLPK read as well."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import scipy.sparse as sp

from ...arrays import Indices, Mask, Matrix, Vector, where
from ...model import Model
from ..text.messages import excerpt
from ..writing import restate
from ..writing.discrete import indicator_columns
from ..writing.names import with_lp_names
from ..writing.texts import Texts, joined, lengths, numeral, numerals, texts

# A row breaks before each term that passes a multiple of this width. Even with the longest names
# and numbers a line then stays within the 510 characters that CPLEX has always read.
WIDTH = 60


def lp_text(model: Model, remarks: Sequence[str], warnings: list[str]) -> Iterator[str]:
    model = restate.without_free_rows(restate.portable(model, warnings), warnings)
    lower, upper = model.row_lower, model.row_upper
    ranged = np.isfinite(lower) & np.isfinite(upper) & (lower != upper)
    model = restate.with_rows_split(model, ranged, "few solvers read a range in LP", warnings)
    model = with_lp_names(restate.with_a_row(model, warnings), warnings)

    title = [f"Problem: {excerpt(model.name, WIDTH)}"] if model.name else []
    yield from (f"\\ {remark}\n" for remark in (*title, *remarks))
    columns = texts(model.column_names)
    yield "Maximize\n" if model.maximize else "Minimize\n"
    # Readers number columns as they meet them, so the objective lists all, even at no cost.
    starts = np.array([0, len(columns)], np.int32)
    head = texts([f" {model.objective_name}:"])
    yield from _sums(head, starts, model.c, columns, texts(["\n"]))
    if model.Q is not None:
        yield from _products(model.Q, columns)
    yield "Subject To\n"
    yield from _rows(model, columns)
    is_unit = model.is_binary & (model.lower == 0) & (model.upper == 1)
    if bounds := "".join(_bounds(model, is_unit)):
        yield "Bounds\n"
        yield bounds
    if model.integer is not None:
        binary = is_unit | indicator_columns(model)
        yield from _listed("General", columns[model.integer & ~binary])
        yield from _listed("Binary", columns[binary])
    if model.semicontinuous is not None:
        yield from _listed("Semi-Continuous", columns[model.semicontinuous])
    if model.sos:
        yield "SOS\n"
        yield from _sets(model)
    yield "End\n"


def _products(Q: Matrix, columns: Texts) -> Iterator[str]:
    """One term on each line. A product stands for two entries of Q."""
    lower = sp.tril(Q, format="csc").tocoo()
    is_square = lower.row == lower.col
    signs = texts(["  + ", "  - "])[(lower.data < 0).astype(np.intp)]
    sizes = numerals(np.abs(lower.data) * np.where(is_square, 1, 2), " ")
    factors = np.where(is_square, " ^ 2\n", (" * " + columns + "\n")[lower.row])
    signs[0] = signs[0].replace("+", " ")
    yield "  + [\n"
    yield from joined(signs, sizes, columns[lower.col], factors)
    yield "  ] / 2\n"


def _rows(model: Model, columns: Texts) -> Iterator[str]:
    """An empty row gets the first column, times 0."""
    A, lower, upper = model.A.tocsr(), model.row_lower, model.row_upper
    counts = np.diff(A.indptr)
    gaps = A.indptr[where(counts == 0)]
    values, indices = np.insert(A.data, gaps, 0.0), np.insert(A.indices, gaps, 0)
    starts = np.append(0, np.cumsum(np.maximum(counts, 1)))
    relations = np.select([lower == upper, lower == -np.inf], [" = ", " <= "], " >= ")
    limits = relations.astype(object) + numerals(np.where(lower == -np.inf, upper, lower), "\n")
    heads = texts(f" {name}:" for name in model.row_names)
    for each in model.indicators:
        heads[each.row] += f" {columns[each.column]} = {each.value} ->"
    return _sums(heads, starts, values, columns[indices], limits)


def _sums(
    heads: Texts, starts: Indices, values: Vector, names: Texts, endings: Texts
) -> Iterator[str]:
    """`head + value name ... ending` for each of the compressed rows, of which none is empty."""
    signs = texts([" + ", " - "])[(values < 0).astype(np.intp)]
    sizes = numerals(np.abs(values), " ")
    first, last = starts[:-1], starts[1:] - 1

    widths = len(" + ") + lengths(sizes) + lengths(names)
    total = np.cumsum(widths)
    ends = total - np.repeat(total[first] - widths[first] - lengths(heads), np.diff(starts))
    breaks = ends // WIDTH > (ends - widths) // WIDTH
    before = texts(["", "\n  "])[breaks.astype(np.intp)]
    before[first] = heads + before[first]
    after = np.full(len(values), "", object)
    after[last] = endings
    return joined(before, signs, sizes, names, after)


def _listed(heading: str, names: Texts) -> Iterator[str]:
    if len(names):
        yield f"{heading}\n"
        yield from joined(" " + names + "\n")


def _sets(model: Model) -> Iterator[str]:
    names = model.column_names
    for each in model.sos:
        members = zip(each.columns, each.weights, strict=True)
        yield f" {each.name}: S{each.kind}::\n"
        yield "".join(f"  {names[j]}:{numeral(weight)}\n" for j, weight in members)


def _bounds(model: Model, implied: Mask) -> Iterator[str]:
    """An upper bound always comes with its lower bound, whose default readers disagree on."""
    uppers = np.where(implied, np.inf, model.upper)
    columns = zip(model.column_names, model.lower.tolist(), uppers.tolist(), strict=True)
    for name, lower, upper in columns:
        if lower == upper:
            yield f" {name} = {numeral(lower)}\n"
        elif upper != np.inf:
            yield f" {numeral(lower)} <= {name} <= {numeral(upper)}\n"
        elif lower == -np.inf:
            yield f" {name} free\n"
        elif lower != 0:
            yield f" {name} >= {numeral(lower)}\n"
