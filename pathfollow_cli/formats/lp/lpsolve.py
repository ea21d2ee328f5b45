"""lp_solve's LP dialect, as lp_solve 5.5.2.5 reads it. docs/formats.md lists the rules."""

from __future__ import annotations

import numpy as np

from ...arrays import Vector
from ...model import Model
from ..text._lists import Reals
from ..text.discrete import ordered_sets, semicontinuous
from ..text.entries import is_first, mask_of, note_each
from ..text.messages import Note, Notes
from ..text.source import Source
from ._lpsolve import Parser
from .algebraic import check_variables, costs_and_matrix, row_names, with_plain_operators


def read_lpsolve(source: Source) -> Model:
    notes = Notes()
    parser = Parser(with_plain_operators(source.blocks()), notes)
    parser.parse()
    names = parser.columns.names
    c, A = costs_and_matrix(parser.values, parser.indices, parser.starts, len(names))
    check_variables(parser.columns, parser.first_uses, parser.uses, c, A, notes)
    negative = parser.negative_uppers.array()
    negative = negative[np.isnan(parser.lower.array()[negative["column"]])]
    negative = negative[~np.isin(negative["column"], parser.semicontinuous.array()["column"])]
    note_each(notes, Note.NEGATIVE_UPPER, negative[is_first(negative["column"])], "column", names)
    lower, upper = _stated_or(parser.lower, 0.0), _stated_or(parser.upper, np.inf)
    return Model(
        c,
        A,
        _stated_or(parser.row_lower, -np.inf),
        _stated_or(parser.row_upper, np.inf),
        lower,
        upper,
        integer=mask_of(len(names), parser.integers.array()),
        semicontinuous=semicontinuous(parser.semicontinuous.array(), lower, upper, names, notes),
        sos=ordered_sets(parser.sets, names, notes),
        constant=parser.constant,
        maximize=parser.maximize,
        name=source.stem,
        row_names=row_names(parser.labels, parser.row_lines.array()["line"], "R", notes),
        column_names=names,
        warnings=notes.messages(source.path),
    )


def _stated_or(limits: Reals, default: float) -> Vector:
    stated = limits.array()
    return np.where(np.isnan(stated), default, stated)
