"""MPS files, fixed and free: what the scanned records mean. docs/formats.md lists the rules."""

from __future__ import annotations

import itertools

import numpy as np
import scipy.sparse as sp

from ...arrays import Mask, Matrix, Vector
from ...model import INFINITE_BOUND, Model
from ..text._spelling import unusual_names
from ..text.discrete import ordered_sets, semicontinuous, with_indicators
from ..text.entries import Table, is_first, mask_of, note_each, spread, without_repeats
from ..text.messages import Fault, Note, Notes, Problem
from ..text.source import Source
from ..text.spelling import note_typos, refuse_look_alikes
from ._mps import Scanner
from .bounds import column_bounds
from .discrete import indicators, listed_sets, marked_sets
from .quadratic import hessian
from .sections import Heading, scan

# The faults that a name with spaces, or a blank name, can cause when lines are split at blanks.
_MISREAD_FIELDS = (
    Problem.FIELDS,
    Problem.NUMBER,
    Problem.DECIMAL_COMMA,
    Problem.UNDECLARED_ROW,
    Problem.UNDECLARED_COLUMN,
    Problem.ROW_TWICE,
)


def read_mps(source: Source) -> Model:
    scanner, heading, notes = _scan_either_layout(source)
    row_types = scanner.row_types.array()
    is_constraint = np.isin(row_types, list(b"LGE"))
    objective = _objective_row(scanner, heading, notes)
    A, costs = _coefficients(source, scanner, is_constraint, notes)
    c = spread(costs[costs["row"] == objective], "column", A.shape[1], 0.0)
    names = scanner.columns.names
    stated_sets = [*marked_sets(scanner), *listed_sets(heading.sets, scanner.columns)]
    sets = ordered_sets(stated_sets, names, notes)
    _check_column_names(scanner, c, A, notes)
    rhs = _row_values(scanner.rhs.array(), scanner.rows.names, "a right-hand side")
    row_lower, row_upper = _row_bounds(scanner, rhs, is_constraint, notes)
    lower, upper = column_bounds(scanner, notes)
    constant = _constant(rhs[rhs["row"] == objective], notes)
    Q = hessian(scanner, heading, objective, notes) if heading.quadratic else None
    if heading.maximize is None and heading.sense_comment_line:
        notes.add(Note.SENSE_COMMENT, heading.sense_comment_line)
        heading.maximize = True
    model = Model(
        c,
        A,
        row_lower,
        row_upper,
        lower,
        upper,
        Q=Q,
        integer=mask_of(len(c), scanner.marked.array(), scanner.integer_bounds.array()),
        semicontinuous=semicontinuous(scanner.semicontinuous.array(), lower, upper, names, notes),
        sos=sets,
        constant=constant,
        maximize=bool(heading.maximize),
        name=heading.name or source.stem,
        objective_name="obj" if objective is None else scanner.rows.names[objective],
        row_names=list(itertools.compress(scanner.rows.names, is_constraint.tolist())),
        column_names=names,
        warnings=notes.messages(source.path),
    )
    return with_indicators(model, indicators(heading.indicators, scanner, is_constraint))


def _scan_either_layout(source: Source, with_lines: bool = False) -> tuple[Scanner, Heading, Notes]:
    """Split at blanks, which suits nearly every fixed file too; failing that, use the columns.

    If both fail, the layout that read further is taken to be the one meant.
    """
    try:
        return _scan(source, fixed=False, with_lines=with_lines)
    except Fault as fault:
        if fault.problem not in _MISREAD_FIELDS:
            raise
        free_fault = fault.with_traceback(None)
    try:
        return _scan(source, fixed=True, with_lines=with_lines)
    except Fault as fault:
        is_earlier = fault.line is not None and fault.line < (free_fault.line or 0)
        raise (free_fault if is_earlier else fault) from None


def _scan(source: Source, fixed: bool, with_lines: bool) -> tuple[Scanner, Heading, Notes]:
    notes = Notes()
    scanner = Scanner(source.blocks(), notes, fixed, with_lines)
    heading = scan(scanner)
    if lines := scanner.mixed_layouts():
        notes.add(Note.OFF_GRID, *lines)
    return scanner, heading, notes


def _objective_row(scanner: Scanner, heading: Heading, notes: Notes) -> int | None:
    free_rows: list[int] = np.flatnonzero(scanner.row_types.array() == ord("N")).tolist()
    if heading.objective is not None:
        by_name = {scanner.rows.names[row]: row for row in free_rows}
        line = heading.objective_line
        if heading.objective not in by_name:
            raise Fault(Problem.NOT_OBJECTIVE, line, heading.objective, among=by_name)
        notes.add(Note.OBJNAME, line, heading.objective)
        return by_name[heading.objective]
    if not free_rows:
        notes.add(Note.NO_OBJECTIVE, scanner.line)
    return free_rows[0] if free_rows else None


def _coefficients(
    source: Source, scanner: Scanner, is_constraint: Mask, notes: Notes
) -> tuple[Matrix, Table]:
    """The constraint matrix, and the entries of the N rows."""
    values, costs = scanner.values.array(), scanner.costs.array()
    starts = np.append(scanner.starts.array(), np.int32(len(values)))
    shape = int(is_constraint.sum()), len(starts) - 1
    A = sp.csc_array((values, scanner.indices.array(), starts), shape=shape)
    late = scanner.late.array()
    note_each(
        notes, Note.SPLIT_COLUMN, scanner.resumptions.array(), "column", scanner.columns.names
    )
    if len(late):
        if _repeats_an_entry(late, costs, A, is_constraint):
            raise _repeated_entry(source)
        costs = np.concatenate([costs, late[~is_constraint[late["row"]]]])
        late = late[is_constraint[late["row"]]]
        places = np.cumsum(is_constraint) - 1
        A = A + sp.csc_array((late["value"], (places[late["row"]], late["column"])), shape=shape)
    A.eliminate_zeros()
    A.sort_indices()
    return A, costs


def _repeats_an_entry(late: Table, costs: Table, A: Matrix, is_constraint: Mask) -> bool:
    early = A.tocoo()
    rows = np.concatenate([np.flatnonzero(is_constraint)[early.row], costs["row"], late["row"]])
    columns = np.concatenate([early.col, costs["column"], late["column"]])
    return not is_first(rows.astype(np.int64) * A.shape[1] + columns).all()


def _repeated_entry(source: Source) -> Fault:
    """Compressed columns keep no line numbers, so a second scan finds the two lines."""
    scanner, _, _ = _scan_either_layout(source, with_lines=True)
    entries = scanner.late.array()
    keys = entries["row"].astype(np.int64) << 32 | entries["column"]
    first, second = entries[keys == keys[is_first(keys).argmin()]][:2]
    names = scanner.columns.names[first["column"]], scanner.rows.names[first["row"]]
    return Fault(Problem.REPEATED_ENTRY, int(second["line"]), first["line"], *names)


def _check_column_names(scanner: Scanner, c: Vector, A: Matrix, notes: Notes) -> None:
    """A mistyped name in COLUMNS makes a column of one record, beside the one that was meant."""
    names, lines = scanner.columns.names, scanner.first_uses.array()["line"]
    refuse_look_alikes(names, unusual_names(names), lines)
    used_once = np.diff(lines, append=scanner.last_entry_line + 1) == 1
    for records in (scanner.lower, scanner.upper, scanner.resumptions, scanner.products):
        used_once[records.array()["column"]] = False

    def neighbours(j: int) -> range:
        return range(len(names))[max(j - 1, 0) : j + 2]

    note_typos(names, lines, used_once, neighbours, c, A, notes)


def _row_values(table: Table, names: list[str], what: str) -> Table:
    return without_repeats(table, table["row"], "row", names, what)


def _constant(objective_rhs: Table, notes: Notes) -> float:
    if not len(objective_rhs):
        return 0.0
    value, line = float(objective_rhs["value"][0]), int(objective_rhs["line"][0])
    if abs(value) >= INFINITE_BOUND:
        raise Fault(Problem.INFINITE, line)
    if value:
        notes.add(Note.OBJECTIVE_RHS, line, f"{-value:.15g}")
    return 0.0 - value


def _row_bounds(
    scanner: Scanner, rhs: Table, is_constraint: Mask, notes: Notes
) -> tuple[Vector, Vector]:
    """A range R gives L rows [b - |R|, b], G rows [b, b + |R|], and E rows b to b + R."""
    names, row_types = scanner.rows.names, scanner.row_types.array()
    b = spread(rhs, "row", len(names), 0.0)
    lower = np.where(row_types == ord("L"), -np.inf, b)
    upper = np.where(row_types == ord("G"), np.inf, b)

    ranges = _row_values(scanner.ranges.array(), names, "a range")
    rows, R = ranges["row"], ranges["value"]
    note_each(notes, Note.FREE_RANGE, ranges[row_types[rows] == ord("N")], "row", names)
    downward = (row_types[rows] == ord("L")) | ((row_types[rows] == ord("E")) & (R < 0))
    # An infinite range opens its side whatever b is.
    finite = np.abs(R) < INFINITE_BOUND
    width = np.where(finite, np.abs(R), 0.0)
    lower[rows[downward]] = np.where(finite, b[rows] - width, -np.inf)[downward]
    upper[rows[~downward]] = np.where(finite, b[rows] + width, np.inf)[~downward]
    return lower[is_constraint], upper[is_constraint]
