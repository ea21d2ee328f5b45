"""What the sections QUADOBJ, QSECTION and QMATRIX mean."""

from __future__ import annotations

from collections.abc import Sequence
from typing import cast

import numpy as np
import scipy.sparse as sp

from ...arrays import Matrix, Offsets
from ...model import Mirrored
from ...validation._checks import is_symmetric
from ..text.entries import Table, is_first, symmetric_matrix
from ..text.messages import Fault, Note, Notes, Problem
from ._mps import Scanner
from .sections import Heading

# The two orders of a pair in QMATRIX may differ by this share, as their last digits do.
ASYMMETRY = 1e-9


def hessian(
    scanner: Scanner, heading: Heading, objective: int | None, notes: Notes
) -> Matrix | Mirrored | None:
    """Q, from the one section that belongs to the objective. That of another N row is dropped."""
    products, rows, found = scanner.products.array(), scanner.rows.names, None
    starts = products["line"].searchsorted([line for *_, line in heading.quadratic])
    for (keyword, name, line), table in zip(
        heading.quadratic, np.split(products, starts)[1:], strict=True
    ):
        if not len(table):
            continue
        if name and name not in rows:
            raise Fault(Problem.UNDECLARED_ROW, line, name, among=rows)
        if name and (row := rows.index(name)) != objective:
            if scanner.row_types.array()[row] in b"LGE":
                raise Fault(Problem.UNSUPPORTED, line, "quadratic rows")
        elif found:
            raise Fault(Problem.MISPLACED, line, keyword, found[0])
        else:
            found = keyword, _matrix(keyword, table, scanner.columns.names, notes)
    return found[1] if found else None


def _matrix(keyword: str, table: Table, names: Sequence[str], notes: Notes) -> Matrix | Mirrored:
    n = len(names)

    def about(entry: Table) -> tuple[int, str, str]:
        return int(entry["line"]), names[int(entry["row"])], names[int(entry["column"])]

    keys = table["row"].astype(np.int64) * n + table["column"]
    if not (first := is_first(keys)).all():
        notes.add(Note.REPEATED_PRODUCT, *about(table[~first][0]), count=int((~first).sum()))
        table = _summed(table, keys)
    i, j, values = table["row"], table["column"], table["value"]
    if keyword == "QMATRIX":
        stated = sp.csc_array((values, (i, j)), shape=(n, n))
        if not is_symmetric(stated):
            differs = np.abs(stated[j, i] - values) > ASYMMETRY * np.abs(values)
            if differs.any():
                raise Fault(Problem.ASYMMETRIC, *about(table[differs][0]))
            return cast("Matrix", stated / 2 + stated.T / 2)
        return Mirrored(stated)
    if (i < j).any() and (i > j).any():
        first = is_first(np.minimum(i, j).astype(np.int64) * n + np.maximum(i, j))
        if not first.all():
            line, *pair = about(table[~first][0])
            raise Fault(Problem.BOTH_TRIANGLES, line, keyword, *pair)
    return Mirrored(symmetric_matrix(table, n, 1.0))


def _summed(table: Table, keys: Offsets) -> Table:
    """The first record with each key, holding the sum of all that have it."""
    _, firsts, groups = np.unique(keys, return_index=True, return_inverse=True)
    sums = table.copy()
    sums["value"] = np.bincount(groups, table["value"])[groups]
    if len(overflows := sums[~np.isfinite(sums["value"])]):
        raise Fault(Problem.INFINITE, int(overflows["line"][0]))
    return sums[np.sort(firsts)]
