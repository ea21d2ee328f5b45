"""Rules that the readers apply to whole tables of scanned entries at once."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
import scipy.sparse as sp

from ...arrays import Indices, Mask, Matrix, Offsets, Vector
from ...model import INFINITE_BOUND
from .messages import Fault, Note, Notes, Problem

Table: TypeAlias = "np.ndarray[tuple[int, ...], np.dtype[np.void]]"
"""Records with the fields row, column, value and line, in the order of the file."""


def is_first(keys: Indices | Offsets) -> Mask:
    """Where each key occurs for the first time."""
    if (keys[1:] > keys[:-1]).all():
        return np.ones(len(keys), bool)
    first = np.zeros(len(keys), bool)
    first[np.unique(keys, return_index=True)[1]] = True
    return first


def without_repeats(
    table: Table, keys: Indices | Offsets, field: str, names: Sequence[str], what: str
) -> Table:
    """The first entry for each key. It is a fault if a later one has another value."""
    if (first := is_first(keys)).all():
        return table
    _, firsts, groups = np.unique(keys, return_index=True, return_inverse=True)
    values = table["value"].clip(-INFINITE_BOUND, INFINITE_BOUND)
    for k in np.flatnonzero(values != values[firsts[groups]])[:1]:
        earlier, name = table["line"][firsts[groups[k]]], names[table[field][k]]
        raise Fault(Problem.REPEATED_VALUE, int(table["line"][k]), earlier, name, what)
    return table[first]


def spread(table: Table, field: str, count: int, default: float) -> Vector:
    """The values at their rows or columns, which must be distinct, and the default elsewhere."""
    values = np.full(count, default)
    values[table[field]] = table["value"]
    return values


def symmetric_matrix(table: Table, n: int, share: float) -> Matrix:
    """Off the diagonal, each value goes to both entries of its pair, times `share`.

    Repeats are added up in one triangle, so that the two entries are equal to the last bit.
    """
    i, j = np.maximum(table["row"], table["column"]), np.minimum(table["row"], table["column"])
    values = np.where(i == j, table["value"], share * table["value"])
    lower = sp.csc_array((values, (i, j)), shape=(n, n))
    return sp.csc_array(lower + sp.tril(lower, -1).T)


def note_each(notes: Notes, note: Note, table: Table, field: str, names: Sequence[str]) -> None:
    """Warn of every entry, naming the row or column of the first."""
    if len(table):
        notes.add(note, int(table["line"][0]), names[table[field][0]], count=len(table))


def mask_of(n: int, *tables: Table) -> Mask | None:
    """The columns that any of the tables lists, or None if they list none."""
    if not any(map(len, tables)):
        return None
    mask = np.zeros(n, bool)
    for table in tables:
        mask[table["column"]] = True
    return mask
