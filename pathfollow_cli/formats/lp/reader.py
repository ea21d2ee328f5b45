"""CPLEX LP files: what the parsed statements mean. docs/formats.md lists the rules."""

from __future__ import annotations

import difflib

import numpy as np

from ...arrays import Vector
from ...model import INFINITE_BOUND, Mirrored, Model
from ..text.discrete import ordered_sets, semicontinuous, with_indicators
from ..text.entries import (
    Table,
    is_first,
    mask_of,
    note_each,
    spread,
    symmetric_matrix,
    without_repeats,
)
from ..text.messages import Fault, Note, Notes, Problem
from ..text.source import Source
from ._lp import Parser
from .algebraic import check_variables, costs_and_matrix, row_names, with_plain_operators

_HEADINGS = ("general", "generals", "integer", "integers", "binary", "binaries", "semi-continuous")
# By difflib's measure, one slip in a heading leaves at least this much of it.
HEADING_LIKENESS = 0.85


def read_lp(source: Source) -> Model:
    notes = Notes()
    parser = Parser(with_plain_operators(source.blocks()), notes)
    parser.parse()
    names = parser.columns.names
    c, A = costs_and_matrix(parser.values, parser.indices, parser.starts, len(names))
    _refuse_mistyped_headings(parser)
    check_variables(parser.columns, parser.first_uses, parser.uses, c, A, notes)
    objective_name, *labels = parser.labels
    lower, upper = _column_bounds(parser, notes)
    model = Model(
        c,
        A,
        parser.row_lower.array(),
        parser.row_upper.array(),
        lower,
        upper,
        Q=_hessian(parser.products.array(), len(names)),
        integer=mask_of(len(names), parser.general.array(), parser.binary.array()),
        semicontinuous=semicontinuous(parser.semicontinuous.array(), lower, upper, names, notes),
        sos=ordered_sets(parser.sets, names, notes),
        constant=parser.constant,
        maximize=parser.maximize,
        name=source.stem,
        objective_name=objective_name or "obj",
        row_names=row_names(labels, parser.row_lines.array()["line"], "c", notes),
        column_names=names,
        warnings=notes.messages(source.path),
    )
    return with_indicators(model, parser.indicators.array())


def _refuse_mistyped_headings(parser: Parser) -> None:
    """In a list of names, one would be a new variable, and put those below in the wrong list."""
    for entries in (parser.general, parser.binary, parser.semicontinuous):
        table = entries.array()
        for _, column, _, line in table[parser.uses.array()[table["column"]] == 1].tolist():
            name = parser.columns.names[column]
            if name.isalpha() and difflib.get_close_matches(
                name.lower(), _HEADINGS, 1, HEADING_LIKENESS
            ):
                raise Fault(Problem.SECTION, line, name, among=_HEADINGS)


def _hessian(products: Table, n: int) -> Mirrored | None:
    """A product is shared between two entries of Q. Repeated terms add up."""
    if not len(products):
        return None
    Q = symmetric_matrix(products, n, 0.5)
    if not np.isfinite(Q.data).all():
        raise Fault(Problem.INFINITE, int(products["line"][0]))
    return Mirrored(Q)


def _column_bounds(parser: Parser, notes: Notes) -> tuple[Vector, Vector]:
    names = parser.columns.names
    lowers, uppers = _last_values(parser.lower.array()), _last_values(parser.upper.array())
    if len(semi := parser.semicontinuous.array()):
        lowers = _with_thresholds(lowers, semi[~np.isnan(semi["value"])], names)
    negative = uppers[uppers["value"] < 0]
    negative = negative[~np.isin(negative["column"], np.append(lowers["column"], semi["column"]))]
    note_each(notes, Note.NEGATIVE_UPPER, negative, "column", names)
    lower = spread(lowers, "column", len(names), 0.0)
    upper = spread(uppers, "column", len(names), np.inf)
    declared = parser.binary.array()
    binary = declared["column"]
    excess = np.array([-lower[binary], upper[binary] - 1])
    is_wide = ((excess > 0) & (excess < INFINITE_BOUND)).any(axis=0)
    note_each(notes, Note.WIDE_BINARY, declared[is_wide], "column", names)
    lower[binary] = np.maximum(lower[binary], 0.0)
    upper[binary] = np.minimum(upper[binary], 1.0)
    return lower, upper


def _with_thresholds(lowers: Table, thresholds: Table, names: list[str]) -> Table:
    """Xpress writes the lower bound of a semi-continuous column beside its declaration."""
    stated = np.concatenate([lowers[lowers["value"] != 0], thresholds])
    stated = stated[stated["line"].argsort(kind="stable")]
    stated = without_repeats(stated, stated["column"], "column", names, "a lower bound")
    return _last_values(np.concatenate([lowers, stated]))


def _last_values(table: Table) -> Table:
    return table[is_first(table["column"][::-1])[::-1]]
