"""What the records of BOUNDS mean, also where several state the same side of a column."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...arrays import Vector
from ...model import INFINITE_BOUND
from ..text.entries import Table, is_first, note_each, spread, without_repeats
from ..text.messages import Fault, Note, Notes, Problem
from ._mps import Scanner

# The types that confine a column to an interval, as the scanner codes them.
_INTERVAL_TYPES = [int.from_bytes(b"FX"), int.from_bytes(b"BV")]


def column_bounds(scanner: Scanner, notes: Notes) -> tuple[Vector, Vector]:
    """All the records hold at once. Until the last step, NaN stands for a side not stated."""
    names, lowers, uppers = scanner.columns.names, scanner.lower.array(), scanner.upper.array()
    lower = _tightest(lowers, np.fmax, names, notes)
    upper = _tightest(uppers, np.fmin, names, notes)
    if len(semi := scanner.semicontinuous.array()):
        _check_semicontinuous(semi, uppers, names, notes)
    if (lower > upper).any():
        _refuse_conflicts(lowers[lowers["value"] > upper[lowers["column"]]], uppers, upper, names)
        _refuse_conflicts(uppers[uppers["value"] < lower[uppers["column"]]], lowers, lower, names)

    negative = uppers[(uppers["value"] < 0) & np.isnan(lower[uppers["column"]])]
    note_each(notes, Note.NEGATIVE_UP, negative, "column", names)
    lower[negative["column"]] = -np.inf

    marked = scanner.marked.array()
    marked = marked[is_first(marked["column"])]
    binary = marked[(np.isnan(lower) & np.isnan(upper))[marked["column"]]]
    note_each(notes, Note.MARKED_BINARY, binary, "column", names)
    upper[binary["column"]] = 1.0
    return np.where(np.isnan(lower), 0.0, lower), np.where(np.isnan(upper), np.inf, upper)


def _tightest(records: Table, tighter: np.ufunc, names: Sequence[str], notes: Notes) -> Vector:
    """One side of each column. Two records of the same type must agree."""
    bounds = spread(records, "column", len(names), np.nan)
    if (first := is_first(records["column"])).all():
        return bounds
    keys = records["column"].astype(np.int64) << 16 | records["row"]
    without_repeats(records, keys, "column", names, "a bound of this type")
    tighter.at(bounds, records["column"], records["value"])
    later = records[~first]
    looser = later[later["value"] != bounds[later["column"]]]
    looser = looser[np.abs(bounds[looser["column"]]) < INFINITE_BOUND]
    note_each(notes, Note.LOOSER_BOUND, looser, "column", names)
    return bounds


def _check_semicontinuous(semi: Table, uppers: Table, names: Sequence[str], notes: Notes) -> None:
    """Refuse the upper bounds of these columns on which solvers have no majority."""
    for record in semi[semi["value"] == 0][:1]:
        raise Fault(Problem.SEMI_ZERO, int(record["line"]))
    finite = uppers[np.isin(uppers["column"], semi["column"]) & (uppers["value"] < INFINITE_BOUND)]
    without_repeats(finite, finite["column"], "column", names, "an upper bound")
    note_each(notes, Note.BARE_SEMI, semi[np.isnan(semi["value"])], "column", names)


def _refuse_conflicts(crossing: Table, others: Table, limits: Vector, names: Sequence[str]) -> None:
    """LO above UP is only infeasible, but a bound outside an FX or BV may be meant to replace it.

    `crossing` are the records that lie beyond `limits`, the opposite side, which `others` state.
    """
    for record in crossing[np.isin(crossing["row"], _INTERVAL_TYPES)][:1]:
        column = record["column"]
        other = others[(others["column"] == column) & (others["value"] == limits[column])][0]
        earlier, later = sorted((int(record["line"]), int(other["line"])))
        raise Fault(Problem.CONFLICTING_BOUNDS, later, earlier, names[column])
