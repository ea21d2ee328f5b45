"""CPLEX LP files: what the parsed statements mean. docs/formats.md lists the rules."""

from __future__ import annotations

import numpy as np

from ...arrays import Vector
from ...model import Mirrored, Model
from ..text.entries import Table, is_first, mask_of, note_each, spread, symmetric_matrix
from ..text.messages import Fault, Note, Notes, Problem
from ..text.source import Source
from ._lp import Parser
from .algebraic import check_variables, costs_and_matrix, row_names, with_plain_operators


def read_lp(source: Source) -> Model:
    notes = Notes()
    parser = Parser(with_plain_operators(source.blocks()), notes)
    parser.parse()
    names = parser.columns.names
    c, A = costs_and_matrix(parser.values, parser.indices, parser.starts, len(names))
    check_variables(parser.columns, parser.first_uses, parser.uses, c, A, notes)
    objective_name, *labels = parser.labels
    return Model(
        c,
        A,
        parser.row_lower.array(),
        parser.row_upper.array(),
        *_column_bounds(parser, notes),
        Q=_hessian(parser.products.array(), len(names)),
        integer=mask_of(len(names), parser.general.array(), parser.binary.array()),
        constant=parser.constant,
        maximize=parser.maximize,
        name=source.stem,
        objective_name=objective_name or "obj",
        row_names=row_names(labels, parser.row_lines.array()["line"], "c", notes),
        column_names=names,
        warnings=notes.messages(source.path),
    )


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
    negative = uppers[uppers["value"] < 0]
    negative = negative[~np.isin(negative["column"], lowers["column"])]
    note_each(notes, Note.NEGATIVE_UPPER, negative, "column", names)
    lower = spread(lowers, "column", len(names), 0.0)
    upper = spread(uppers, "column", len(names), np.inf)
    binary = parser.binary.array()["column"]
    lower[binary] = np.maximum(lower[binary], 0.0)
    upper[binary] = np.minimum(upper[binary], 1.0)
    return lower, upper


def _last_values(table: Table) -> Table:
    return table[is_first(table["column"][::-1])[::-1]]
